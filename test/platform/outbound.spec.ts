import { expect, test } from 'vitest';
import { AddressGuardService, Config, OutboundClient } from '../../src/platform/index.js';
import { startReceiver } from '../harness/receiver.js';

const config = new Config({ GALVAN_ALLOW_PRIVATE_URLS: 'true' }, {});
const outbound = new OutboundClient(new AddressGuardService({ resolve: async () => [] }, config));

const get = (url, more = {}) =>
  outbound.send(new URL(url), { method: 'GET', timeoutMs: 30_000, ...more });

test('a server that never answers is given up on', async () => {
  const { url } = await startReceiver(() => new Promise(() => undefined));
  await expect(get(url, { timeoutMs: 50 })).rejects.toThrow('No answer came within 0.05 seconds');
});

test('an answer is read up to its limit, and no further', async () => {
  const { url } = await startReceiver(() => [200, {}, 'x'.repeat(200_000)]);
  expect((await get(url, { maxBytes: 200_000 })).body).toHaveLength(200_000);
  await expect(get(url, { maxBytes: 199_999 })).rejects.toThrow('more than 199999 bytes');
});

test('a name that does not resolve is named', async () => {
  await expect(get('https://nowhere.invalid')).rejects.toThrow('nowhere.invalid does not resolve');
});
