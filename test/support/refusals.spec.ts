import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { TicketCategoriesService } from '../../src/modules/support/tickets/ticket-categories.service.js';
import { lastIn, said, supportDesk } from '../harness/tickets.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();
const { desk, opens, latest } = supportDesk(world);

const UNKNOWN_ID = '123456789012345678';

const refusalOf = ({ body }) => `${body.code}: ${body.detail}`;

describe('tickets', () => {
  test('a category must exist, have its topic, and fit on the panel', async () => {
    const guild = await desk();
    const { api, alice } = guild;
    expect(await said(alice, '/newticket', { category: 'Nope' })).toContain(
      'no such ticket category',
    );
    const strict = await api.ok('POST', 'ticket-categories', {
      name: 'Strict',
      requires_topic: true,
    });
    expect(
      refusalOf(await api.post('tickets', { user_id: alice.id, category_id: strict.id })),
    ).toBe('invalid_request: topic: Strict needs one');
    for (let count = 3; count <= 25; count += 1)
      await api.ok('POST', 'ticket-categories', { name: `Kind ${count}` });
    expect((await api.post('ticket-categories', { name: 'More' })).body.code).toBe(
      'too_many_ticket_categories',
    );
  });

  test('what is not there is not found', async () => {
    const guild = await desk();
    const { api, alice, bob, sam } = guild;
    const room = await opens(alice);
    const { id } = await latest(guild);
    expect(refusalOf(await api.get(`tickets/${UNKNOWN_ID}`))).toBe(
      'not_found: There is no such ticket.',
    );
    expect(refusalOf(await api.get(`tickets/${id}/transcript`))).toBe(
      'not_found: Ticket #1 has no transcript.',
    );
    expect(await said(sam, '/removemember', { member: bob }, room)).toContain('were not added');
    // A foreign key keeps a ticket's category, so only a server's erasure can take it from a reader.
    await expect(
      world.get(TicketCategoriesService).get(world.ctx(guild), UNKNOWN_ID),
    ).rejects.toThrow('no such ticket category');
  });

  test('an added member cannot close or copy it, only its claimer releases it, and it is rated once', async () => {
    const guild = await desk();
    const { alice, bob, sam, sue } = guild;
    const room = await opens(alice);
    const header = lastIn(guild, room);
    await sam.runs('/addmember', { member: bob }, room);
    expect(await said(bob, '/closeticket', {}, room)).toContain('or whoever opened this ticket');
    expect(await said(bob, '/transcript', {}, room)).toContain('staff and whoever opened');
    await sam.presses(header, 'Claim');
    await world.settle();
    expect((await sue.presses(header, 'Release')).text).toContain('Only whoever claimed');

    await alice.runs('/closeticket', {}, room);
    await world.settle();
    const prompt = lastIn(guild, room);
    await alice.presses(prompt, '5 ⭐');
    const forms = [
      await alice.presses(prompt, 'Share Remarks'),
      await alice.presses(prompt, 'Share Remarks'),
    ];
    await alice.submits(forms[0], { Remarks: 'Good' });
    expect((await alice.submits(forms[1], { Remarks: 'Bad' })).text).toContain('remarks already');
    expect((await latest(guild)).remarks).toBe('Good');
  });

  test('a ticket takes 50 added members', async () => {
    const guild = await desk();
    const room = await opens(guild.alice);
    await world.sql(
      'update tickets set member_ids = array(select generate_series(1, 50)) where guild_id = $1',
      [guild.id],
    );
    expect(await said(guild.sam, '/addmember', { member: guild.bob }, room)).toContain(
      'at most 50',
    );
  });
});

describe('the voice queue', () => {
  async function withQueue() {
    const guild = await desk(null);
    guild.alice.joinsVoice(guild.addVoiceChannel('Lobby'));
    await world.configure(guild, 'voice_queue', {
      enabled: true,
      staff_role_ids: [guild.staff.id],
    });
    return guild;
  }

  test('a call needs a voice channel that the caller can join', async () => {
    const guild = await withQueue();
    const { api, sam } = guild;
    const closed = guild.addVoiceChannel('Closed');
    guild.overwrite(closed, guild.staff, { deny: Can.Connect });
    await world.settle();
    expect(await said(sam, '/queue next')).toContain('Join a voice channel or name one');
    expect(await said(sam, '/queue next', { vc: closed })).toContain('cannot join that channel');
    expect(refusalOf(await api.post('voice-queue/calls', { channel_id: guild.log.id }))).toContain(
      'must be a voice channel',
    );
  });

  test('someone who is not waiting has no place to see or lose', async () => {
    const { alice, sam } = await withQueue();
    expect(await said(alice, '/queueposition')).toContain('no such place');
    expect(await said(alice, '/leavequeue')).toContain('You are not in the queue');
    expect(await said(sam, '/queue remove', { member: alice })).toContain('They are not in');
  });

  test('500 people can wait', async () => {
    const guild = await withQueue();
    await world.sql(
      `insert into voice_queue_entries (guild_id, id, user_id, joined_at, expires_at)
       select $1, n, n, $2, $2 from generate_series(1, 500) n`,
      [guild.id, world.clock.now()],
    );
    expect(await said(guild.alice, '/joinqueue')).toContain('500 people are waiting');
  });
});

describe('forms', () => {
  const termsFor = (guild) => ({
    title: 'Join',
    description: 'Us',
    fields: [{ key: 'a', label: 'Town' }],
    channel_id: guild.general.id,
  });

  async function withForm() {
    const guild = await world.guild();
    const { id } = await guild.api.ok('POST', 'forms', termsFor(guild));
    return { guild, api: guild.api, path: `forms/${id}` };
  }

  test('a form or submission that is not there is not found', async () => {
    const { api, path } = await withForm();
    expect(refusalOf(await api.get(`forms/${UNKNOWN_ID}`))).toBe(
      'not_found: There is no such form.',
    );
    expect(
      refusalOf(await api.put(`${path}/submissions/${UNKNOWN_ID}`, { answers: { a: 'x' } })),
    ).toBe('not_found: There is no such submission.');
  });

  test('a form has at most 40 versions and 10 copies', async () => {
    const { guild, api, path } = await withForm();
    const version = (count) => ({ fields: [{ key: 'a', label: `Town ${count}` }] });
    for (let count = 2; count <= 40; count += 1) await api.ok('PATCH', path, version(count));
    expect(refusalOf(await api.patch(path, version(41)))).toContain('can have 40 versions');

    const [last, ...places] = Array.from({ length: 11 }, () => ({
      channel_id: guild.addChannel('copy').id,
    }));
    await world.settle();
    for (const place of places) await api.ok('POST', `${path}/panels`, place);
    expect(refusalOf(await api.post(`${path}/panels`, last))).toContain('can have 10 copies');
  });

  test('a server has at most 200 forms', async () => {
    const { guild, api } = await withForm();
    await world.sql(
      `insert into forms
       select copy.* from forms form, generate_series(1, 199) n,
         jsonb_populate_record(form, jsonb_build_object('id', n)) copy
       where form.guild_id = $1`,
      [guild.id],
    );
    expect(refusalOf(await api.post('forms', termsFor(guild)))).toContain('can have 200 forms');
  });
});
