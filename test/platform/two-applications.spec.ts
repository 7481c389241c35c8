import { expect, test } from 'vitest';
import { MessengerService } from '../../src/platform/index.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';

const [first, second] = [useWorld(), useWorld()];

// This is why nestjs-pino is not used: it keeps the first application's logger for the whole process.
test('each application in a process logs its own requests, by their route alone', async () => {
  for (const [world, other] of [
    [first, second],
    [second, first],
  ]) {
    const { headers } = await world.api.get('/v1/queues?token=in-the-address');
    const isIt = ({ requestId }) => requestId === headers.get('x-request-id');
    await until('the request to be logged', () => world.logs.some(isIt));

    expect(world.logs.filter(isIt)).toMatchObject([{ route: '/v1/queues', status: 200 }]);
    expect(other.logs.filter(isIt)).toEqual([]);
    expect(JSON.stringify(world.logs)).not.toMatch(new RegExp(`in-the-address|${world.api.key}`));
  }
});

test('each has its own database and queue, which work on when the other stops', async () => {
  const guild = await first.guild();
  const channel = guild.addChannel('news');
  await first.settle();
  const carried = async () => (await first.sql('select from bullmq.event')).length;
  expect(await second.sql('select from guilds')).toEqual([]);

  await second.stop();

  const before = await carried();
  await first.get(MessengerService).post(first.ctx(guild), channel.id, { content: 'Still here' });
  await first.settle();
  expect(await carried()).toBeGreaterThan(before);
  const posts = first.discord.rest.callsTo('POST /channels/:channel/messages');
  expect(posts.map(({ body }) => body.content)).toContain('Still here');
});
