import { expect, test } from 'vitest';
import { DAY } from '../../src/platform/index.js';
import { SimEvent } from '../../src/sandbox/discord/routes/scheduled-events.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

test('scheduled events are announced when made, when they start and on request', async () => {
  const guild = await world.guild();
  const { owner } = guild;
  const notices = guild.addChannel('notices');
  new SimEvent(guild, 'Unannounced', world.clock.after(DAY));
  expect((await owner.runs('/event', { event: 'Unannounced' })).text).toContain(
    'Pick a notice channel first',
  );
  await world.configure(guild, 'scheduled_events', { channel_id: notices.id });

  const quiz = new SimEvent(guild, 'Quiz night', world.clock.after(DAY), 'Bring @everyone');
  expect(await owner.types('/event', 'event', 'quiz')).toEqual([
    { name: 'Quiz night', value: quiz.id },
  ]);
  await owner.runs('/event', { event: 'quiz NIGHT' });
  await guild.api.ok('POST', `scheduled-events/${quiz.id}/notices`, {});
  expect((await owner.runs('/event', { event: 'Nothing' })).text).toContain('no scheduled event');
  quiz.starts();
  quiz.starts();
  await world.settle();

  expect(guild.botMessagesIn(notices).map(({ embeds }) => embeds[0].author.name)).toEqual([
    'Upcoming event',
    'Upcoming event',
    'Upcoming event',
    'Happening now',
  ]);
  expect((await guild.api.ok('GET', 'scheduled-events')).data).toHaveLength(2);
});
