import { expect, test } from 'vitest';
import { AddressGuardService, Config } from '../../../../platform/index.js';
import { ServerAddressService } from './server-address.service.js';

// The locator holds no socket, and its resolver here is a table.
const NAMES = {
  'plain.example': ['8.8.8.8'],
  'moved.example': ['8.8.8.8'],
  'sly.example': ['8.8.8.8'],
  'node.example': ['8.8.4.4'],
  'inner.example': ['10.0.0.7'],
};
const record = (name, port, priority = 0, weight = 0) => ({ name, port, priority, weight });
const RECORDS = {
  '_minecraft._tcp.moved.example': [
    record('plain.example', 1, 20, 9),
    record('plain.example', 2, 10, 1),
    record('node.example', 25_570, 10, 5),
  ],
  '_minecraft._tcp.sly.example': [record('inner.example', 5432)],
  '_minecraft._tcp.literal.example': [record('192.168.0.7', 25_565)],
  '_minecraft._tcp.local.example': [record('LOCALHOST', 25_565)],
};

function locate(host, port = 0) {
  const resolver = {
    resolve: async (name) => NAMES[name] ?? [],
    services: async (name) => RECORDS[name] ?? [],
  };
  const config = new Config({}, {});
  return new ServerAddressService(
    new AddressGuardService(resolver, config),
    resolver,
    config,
  ).locate({ host, port });
}

test.each([
  ['plain.example', 0, '8.8.8.8', 25_565],
  ['moved.example', 0, '8.8.4.4', 25_570],
  ['moved.example', 25_565, '8.8.8.8', 25_565],
  ['2600::1', 0, '2600::1', 25_565],
])('%s with port %i is at %s:%i', async (name, given, address, port) => {
  expect(await locate(name, given)).toEqual({ name, address, port });
});

test.each(['inner.example', 'sly.example', 'literal.example', 'local.example', '10.0.0.7', '::1'])(
  '%s leads to a private address',
  async (host) => {
    await expect(locate(host)).rejects.toThrow('not on the public internet');
  },
);

test('a name that does not resolve is named', async () => {
  await expect(locate('gone.example')).rejects.toThrow('gone.example does not resolve');
});
