import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { statusRequest } from '../../src/modules/tools/minecraft/ping/packets.js';
import { ping } from '../../src/modules/tools/minecraft/ping/ping.js';
import { MinecraftStandIn } from '../../src/sandbox/minecraft/stand-in.js';

let server;
beforeEach(() => (server = new MinecraftStandIn()).listen());
afterEach(() => server.close());

const ask = (timeoutMs = 30_000) =>
  ping({ address: '127.0.0.1', port: server.port, name: 'play.example' }, timeoutMs);

test("the request has the protocol's bytes", () => {
  expect(statusRequest('a.b', 25_565).toString('hex')).toBe('0a00ff0503612e6263dd010100');
});

test('a long reply is read although it comes in pieces', async () => {
  server.overrides = { favicon: `data:image/png;base64,${'A'.repeat(20_000)}` };
  server.misbehave = async (socket, reply) => {
    for (const piece of [reply.subarray(0, 1), reply.subarray(1, 5), reply.subarray(5)]) {
      socket.write(piece);
      await sleep(5);
    }
  };
  expect(await ask()).toEqual({
    version: '1.21.4',
    motd: 'Arcade Survival world',
    players: { online: 3, max: 40 },
    names: ['amber_fox', 'copper_owl', 'jade_koi'],
  });
});

test('adverts and anonymous players are no names', async () => {
  const sample = [
    { name: 'Anonymous Player', id: '00000000-0000-0000-0000-000000000000' },
    { name: 'Vote', id: '00000000-0000-0000-0000-000000000000' },
    { name: '§aVisit our shop!', id: 'a' },
    { name: '.kelp_seal', id: 'b' },
  ];
  server.overrides = { description: '  §lPlain§r\0 text ', players: { online: 2, max: 5, sample } };
  expect(await ask()).toMatchObject({ motd: 'Plain text', names: ['.kelp_seal'] });
});

test.each([
  ['hangs up', (socket, reply) => socket.end(reply.subarray(0, 9)), 'hung up'],
  ['announces 2 MB', (socket) => socket.write(Buffer.of(0xff, 0xff, 0x7f)), 'no Minecraft'],
  ['sends an endless length', (socket) => socket.write(Buffer.alloc(9, 0x80)), 'no Minecraft'],
  ['speaks HTTP', (socket) => socket.write('HTTP/1.1 400 Bad'.padEnd(99)), 'no Minecraft'],
  ['sends no JSON', (socket) => socket.write(Buffer.of(3, 0, 1, 0x7b)), 'no Minecraft'],
  ['sends other JSON', (socket) => socket.write(Buffer.of(4, 0, 2, 0x7b, 0x7d)), 'no Minecraft'],
])('a server that %s is unreachable', async (_, misbehave, reason) => {
  server.misbehave = misbehave;
  await expect(ask()).rejects.toThrow(reason);
});

test('a silent server is given up on', async () => {
  server.misbehave = () => undefined;
  await expect(ask(50)).rejects.toThrow('did not answer in time');
});
