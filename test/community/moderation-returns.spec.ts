import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { problemsOf } from '../harness/calls.js';
import { caseLines, hoursMuted, said, staffedGuild } from '../harness/moderation.js';
import { useWorld } from '../harness/world.js';

const titlesSentTo = ({ directMessages }) =>
  directMessages.map(({ text }) => text.split(' in ')[0]);

describe('with the members intent', () => {
  const world = useWorld();
  const erase = (guild, { id }) => guild.api.ok('DELETE', `privacy/members/${id}/data`);

  async function returns({ guild, user }, options) {
    const back = guild.addMember(user, options);
    await world.settle();
    return back;
  }

  async function warnedAndMutedAway() {
    const guild = await staffedGuild(world);
    const { mod, alice: user } = guild;
    user.leaves();
    expect(await said(mod, '/moderation warn', { user })).toContain('when they return');
    expect(await said(mod, '/moderation mute', { user, duration: '1d' })).toContain(
      'when they return',
    );
    await world.pass(HOUR);
    return guild;
  }

  test.each([
    ['comes back', (guild) => returns(guild.alice)],
    [
      'has their data erased and comes back',
      async (guild) => {
        await erase(guild, guild.alice);
        return returns(guild.alice);
      },
    ],
    [
      'comes back while Galvan is down and its session is lost',
      async (guild) => {
        await world.stop();
        world.discord.gateway.invalidate();
        const back = guild.addMember(guild.alice.user);
        await world.start();
        return back;
      },
    ],
  ])('someone who %s gets the warning and the rest of the mute, once', async (_, comesBack) => {
    const guild = await warnedAndMutedAway();
    const back = await comesBack(guild);
    await world.settle();
    expect(hoursMuted(world, back)).toBe(23);
    back.leaves();
    expect(hoursMuted(world, await returns(back))).toBe(23);
    expect(titlesSentTo(back)).toEqual(['You were warned', 'You were muted']);
    expect(await guild.api.ok('GET', 'moderation/cases/2')).toMatchObject({
      notified: true,
      awaits_return: false,
    });
  });

  test('their profile shows the mute while they are away', async () => {
    const { api, alice } = await warnedAndMutedAway();
    const { expires_at } = await api.ok('GET', 'moderation/cases/2');
    expect((await api.ok('GET', `moderation/members/${alice.id}`)).muted_until).toBe(expires_at);
  });

  test('a warning whose member leaves before it is sent waits for their return', async () => {
    const guild = await world.guild();
    const route = world.discord.rest.routes.find((one) => one.route === 'POST /users/@me/channels');
    const { handle } = route;
    route.handle = (call) => {
      route.handle = handle;
      guild.alice.leaves();
      return handle(call);
    };
    await guild.owner.runs('/moderation warn', { user: guild.alice });
    await world.settle();
    expect(guild.alice.directMessages).toEqual([]);
    expect(titlesSentTo(await returns(guild.alice))).toEqual(['You were warned']);
  });

  test('what was withdrawn or ran out meanwhile does not reach them', async () => {
    const guild = await warnedAndMutedAway();
    await guild.api.ok('POST', 'moderation/cases/1/withdrawal', {});
    await world.pass(DAY);
    const back = await returns(guild.alice);
    expect([back.isTimedOut, back.directMessages]).toEqual([false, []]);
  });

  test.each([
    ['an unmute', 0, (user) => [['unmute', { user }]]],
    ['a withdrawal', 0, () => [['case withdraw', { case_type: 'mutes' }]]],
    ['a shorter mute', 96, (user) => [['mute', { user, duration: '2h' }]]],
    ['a longer mute', 120, (user) => [['mute', { user, duration: '5d' }]]],
    [
      'an unmute and a new mute',
      2,
      (user) => [
        ['unmute', { user }],
        ['mute', { user, duration: '2h' }],
      ],
    ],
    [
      'a shorter mute and a withdrawal of the first',
      2,
      (user) => [
        ['mute', { user, duration: '2h' }],
        ['case withdraw', { case_type: 'mutes', case_id: 1 }],
      ],
    ],
  ])('after %s while away, 96 hours of timeout become %i', async (_, hours, commands) => {
    const guild = await staffedGuild(world);
    const { admin, alice } = guild;
    await admin.runs('/moderation mute', { user: alice, duration: '4d' });
    await world.settle();
    alice.leaves();
    for (const [name, options] of commands(alice)) await admin.runs(`/moderation ${name}`, options);
    await world.pass(MINUTE);
    expect(hoursMuted(world, await returns(alice))).toBe(hours);
  });

  test('a timeout that was set by hand can be lifted while they are away, once', async () => {
    const { mod, alice } = await staffedGuild(world);
    alice.isTimedOutUntil(world.clock.after(DAY).toISOString());
    alice.leaves();
    await world.settle();
    expect(await said(mod, '/moderation unmute', { user: alice })).toContain('when they return');
    expect(await said(mod, '/moderation unmute', { user: alice })).toContain('not muted');
    expect((await returns(alice)).isTimedOut).toBe(false);
  });

  test('erasing and then leaving dodges no warning or escalation, but a stranger gets none', async () => {
    const guild = await staffedGuild(world, { escalations: [{ threshold: 1, action: 'mute' }] });
    const warn = ({ id }) => guild.api.post('moderation/warnings', { user_id: id });
    await erase(guild, guild.alice);
    guild.alice.leaves();
    await world.settle();
    expect((await warn(guild.alice)).body.awaits_return).toBe(true);
    expect(await caseLines(world, guild)).toEqual(['1 warn active', '2 mute active']);
    expect(hoursMuted(world, await returns(guild.alice))).toBe(1);
    expect((await warn(world.discord.addUser('stranger'))).body.code).toBe('not_a_member');
  });

  test('a mute that the bot may no longer set is a problem, and is set once it may', async () => {
    const guild = await warnedAndMutedAway();
    const { permissions } = guild.botRole;
    guild.editRole(guild.botRole, { permissions: permissions & ~Can.ModerateMembers });
    const back = await returns(guild.alice);
    expect([back.isTimedOut, titlesSentTo(back)]).toEqual([false, ['You were warned']]);
    expect(JSON.stringify(await problemsOf(guild))).toContain('alice has returned');
    guild.editRole(guild.botRole, { permissions });
    await world.pass(MINUTE);
    expect(back.isTimedOut).toBe(true);
  });
});

describe('without the members intent', () => {
  const world = useWorld({ grantedIntents: 0 });

  test('a mute reaches someone who has returned with their first message', async () => {
    const guild = await world.guild();
    guild.alice.leaves();
    await guild.owner.runs('/moderation mute', { user: guild.alice, duration: '1d' });
    await world.pass(HOUR);
    const back = guild.addMember(guild.alice.user);
    back.says('hello again');
    await world.settle();
    expect(hoursMuted(world, back)).toBe(23);
  });
});
