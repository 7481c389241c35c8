import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { ownWorld } from '../harness/own-world.js';
import { until } from '../harness/until.js';
import { OPERATOR_KEY } from '../harness/world.js';

test('a stop answers the request under way, and then closes its connection', async () => {
  const world = await ownWorld();
  const guild = await world.guild();
  const server = world.app.getHttpServer();
  const body = JSON.stringify({ user_id: guild.alice.id, amount: '5' });
  const head = [
    `POST /v1/guilds/${guild.id}/points/credits HTTP/1.1`,
    'host: localhost',
    `authorization: Bearer ${OPERATOR_KEY}`,
    'content-type: application/json',
    `content-length: ${body.length}`,
  ];
  const socket = connect(server.address().port, '127.0.0.1');
  let answer = '';
  socket.on('data', (chunk) => (answer += chunk));
  socket.write(`${head.join('\r\n')}\r\n\r\n`);
  await once(server, 'request');

  const stopped = world.stop();
  await until('the port to be closed', () => !server.listening);
  socket.write(body);

  await until('the connection to be closed', () => socket.closed);
  await stopped;
  expect(answer).toMatch(/^HTTP\/1.1 201/);
});
