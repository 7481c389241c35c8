import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { useWorld } from '../../../../test/harness/world.js';
import {
  arg,
  card,
  Command,
  DAY,
  defineCommand,
  defineFeature,
  defineForm,
  definePanel,
  Draws,
  duration,
  FeatureModule,
  formatDuration,
  MessengerService,
  MINUTE,
  option,
  PanelsService,
  Submitted,
  text,
} from '../../index.js';

const reminder = defineForm({
  name: 'remind',
  title: 'Reminder',
  access: 'member',
  args: { note: arg.text },
  fields: {
    what: { label: 'What', max: 20, schema: text(20, 3) },
    when: { label: 'When', max: 20, schema: duration({ max: DAY }) },
  },
});
const counter = definePanel({ kind: 'counter', everyMs: MINUTE });
let count = 0;

@Injectable()
class Samples {
  @Command(
    defineCommand({ name: 'essay', description: 'Too long', access: 'member', audience: 'chosen' }),
  )
  essay() {
    const fields = Array.from({ length: 40 }, (_, index) => ({
      name: '',
      value: `field ${index} ${'x'.repeat(2000)}`,
    }));
    return {
      content: '😀'.repeat(3000),
      embeds: Array.from({ length: 12 }, () => ({
        title: 't'.repeat(300),
        description: 'd'.repeat(5000),
        fields,
      })),
    };
  }

  @Command(
    defineCommand({
      name: 'wait',
      description: 'A duration',
      access: 'member',
      options: { time: option.duration('How long', { max: 28 * DAY }) },
    }),
  )
  wait(_ctx, { time }) {
    return { content: formatDuration(time) };
  }

  @Command(defineCommand({ name: 'remind', description: 'A form', access: 'member' }))
  remind() {
    return reminder.open({ note: 'a:b|c%3a' });
  }

  @Submitted(reminder)
  reminded(_ctx, { note }, { what, when }) {
    return { content: `${note} ${what} ${when}` };
  }

  @Command(defineCommand({ name: 'patrol', description: 'For moderators', access: 'moderator' }))
  patrol() {
    return { content: 'On patrol' };
  }

  @Draws(counter)
  async draw() {
    return card({ title: `Count ${count}` });
  }
}

@FeatureModule(defineFeature({ id: 'samples', title: 'Samples', description: '-', tier: 'none' }), {
  providers: [Samples],
})
class SamplesModule {}

const world = useWorld({ modules: [SamplesModule] });

test("content over Discord's limits is cut and attached whole, also through the outbox", async () => {
  const guild = await world.guild();
  const [open, closed] = [guild.addChannel('open'), guild.addChannel('closed')];
  guild.overwrite(closed, guild.alice, { deny: PermissionFlagsBits.SendMessages });
  await world.settle();
  const reply = await guild.alice.runs('/essay');
  await guild.alice.runs('/essay', { channel: open });
  expect((await guild.alice.runs('/essay', { channel: closed })).text).toContain(
    'You cannot post in that channel',
  );
  await world.settle();

  for (const { content, files } of [reply, guild.botMessagesIn(open)[0]]) {
    expect([content.isWellFormed(), content.at(-1), files[0].data.includes('field 39')]).toEqual([
      true,
      '…',
      true,
    ]);
  }
});

test.each([
  ['10m', '10 minutes'],
  ['1h30m', '1 hour 30 minutes'],
  ['2 days', '2 days'],
  ['1.5 Hours', '1 hour 30 minutes'],
  ['1 week, 2 days and 3h', '9 days 3 hours'],
  ['10', 'must be a duration'],
  ['-5m', 'must be a duration'],
  ['3 months', 'must be a duration'],
  ['0s', 'must be at least 1 second'],
  ['29d', 'must be at most 28 days'],
])('the duration %s', async (time, answer) => {
  const { alice } = await world.guild();
  expect((await alice.runs('/wait', { time })).text).toContain(answer);
});

test('a form names every field at fault, and works after a restart', async () => {
  const { alice } = await world.guild();
  const form = await alice.runs('/remind');
  expect((await alice.submits(form, { What: 'x', When: 'soon' })).text).toContain(
    'What: must have at least 3 characters; When: must be a duration',
  );
  await world.restart();
  expect((await alice.submits(form, { What: 'tea', When: '5s' })).text).toBe('a:b|c%3a tea 5000');
});

test('a message deletes itself, and a panel refreshes itself, across a restart', async () => {
  const guild = await world.guild();
  const [brief, lasting] = [guild.addChannel('brief'), guild.addChannel('lasting')];
  await world.settle();
  await world
    .get(MessengerService)
    .post(world.ctx(guild), brief.id, { content: 'Soon gone' }, { deleteAfterMs: 5 * MINUTE });
  await world.get(PanelsService).place(world.ctx(guild), counter, lasting.id);
  await world.pass(2 * MINUTE);
  expect([guild.botMessagesIn(brief).length, guild.botMessagesIn(lasting)[0].edits]).toEqual([
    1, 0,
  ]);

  count = 1;
  await world.restart();
  await world.pass(4 * MINUTE);
  expect([
    guild.botMessagesIn(brief),
    guild.botMessagesIn(lasting).map((message) => message.text),
  ]).toEqual([[], ['Count 1']]);
});

test('a moderator role opens moderation tools, and no settings', async () => {
  const guild = await world.guild();
  const moderators = guild.addRole('Moderators');
  guild.alice.gains(moderators);
  await world.configure(guild, 'general', { moderator_role_ids: [moderators.id] });

  expect((await guild.alice.runs('/patrol')).text).toBe('On patrol');
  expect((await guild.alice.runs('/settings')).text).toContain('This is for admins');
  expect((await guild.bob.runs('/patrol')).text).toContain("for the server's moderators");
});
