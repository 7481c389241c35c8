import { expect, test } from 'vitest';
import { Config } from '../config/config.js';
import { AddressGuardService } from './address-guard.service.js';

// The guard holds no socket, and its resolver here is a table.
const NAMES = {
  'public.example': ['8.8.8.8', '2600::1'],
  'private.example': ['10.0.0.7'],
  'mixed.example': ['8.8.8.8', '192.168.0.7'],
};

function admit(url, env = {}) {
  const resolver = { resolve: async (host) => NAMES[host] ?? [] };
  return new AddressGuardService(resolver, new Config(env, {})).admit(new URL(url));
}

test('a public name gives the addresses to dial, and an unknown one gives none', async () => {
  expect(await admit('https://public.example/hook')).toEqual(NAMES['public.example']);
  expect(await admit('https://unknown.example')).toEqual([]);
});

test.each([
  ...['private.example', 'mixed.example', 'localhost', 'app.localhost.'],
  ...['127.0.0.1', '2130706433', '0x7f.1', '0.0.0.0', '172.16.0.7', '169.254.0.7', '100.64.0.7'],
  ...['224.0.0.7', '255.255.255.255', '198.18.0.7'],
  ...['[::]', '[::1]', '[::ffff:10.0.0.7]', '[::10.0.0.7]', '[fd00::7]', '[fe80::7]', '[fec0::7]'],
  ...['[64:ff9b::a00:7]', '[2002:a00:7::]'],
])('%s is private', async (host) => {
  await expect(admit(`https://${host}/`)).rejects.toThrow('not on the public internet');
});

test('only https is called, and never with a password', async () => {
  await expect(admit('http://public.example')).rejects.toThrow('https://');
  await expect(admit('https://me:secret@public.example')).rejects.toThrow('password');
});

test("the operator's setting allows private addresses and http, but no other scheme", async () => {
  const env = { GALVAN_ALLOW_PRIVATE_URLS: 'true' };
  expect(await admit('http://private.example', env)).toEqual(['10.0.0.7']);
  await expect(admit('ftp://private.example', env)).rejects.toThrow('https://');
});
