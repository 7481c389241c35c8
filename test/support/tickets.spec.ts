import { createCanvas } from '@napi-rs/canvas';
import { GatewayIntentBits as Intent, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '../../src/platform/index.js';
import { canView } from '../../src/sandbox/discord/payloads.js';
import { lastIn, roomsOf, said, supportDesk } from '../harness/tickets.js';
import { useWorld } from '../harness/world.js';

const INTENTS = Intent.GuildMembers | Intent.MessageContent;
const world = useWorld({ grantedIntents: INTENTS });

const CREATE = 'POST /guilds/:guild/channels';

const { desk, opens, latest } = supportDesk(world);

async function eventsOf(guild, prefix) {
  const rows = await world.sql(
    'select type, data from events where guild_id = $1 and type like $2 order by id',
    [guild.id, `${prefix}%`],
  );
  return rows.map(({ type, data }) => (data.reason ? `${type} ${data.reason}` : type));
}

describe('tickets', () => {
  test('the set-up wizard saves the settings of tickets and of the voice queue', async () => {
    const guild = await desk(null);
    const { owner, alice } = guild;
    const voice = guild.addVoiceChannel('Desk');
    await world.settle();
    expect(await said(alice, '/newticket')).toContain('/supportsetup');

    const wizard = await owner.runs('/supportsetup');
    await owner.picks(wizard, guild.staff);
    await owner.presses(wizard, 'Next');
    await owner.picks(wizard, guild.home, 'Discord category');
    await owner.picks(wizard, guild.general, 'Panel');
    await owner.picks(wizard, guild.log, 'Log');
    await owner.picks(wizard, guild.archive, 'Transcript');
    await owner.presses(wizard, 'Next');
    const wrong = await owner.submits(await owner.presses(wizard, 'Edit'), {
      max_open_per_member: '0',
    });
    expect(wrong.text).toContain('from 1 to 25');
    await owner.submits(await owner.presses(wizard, 'Edit'), { max_open_per_member: '2' });
    await owner.presses(wizard, 'Next');
    await owner.presses(wizard, 'Voice queue: off');
    await owner.picks(wizard, voice, 'Support voice');
    await owner.presses(wizard, 'Next');
    expect(wizard.text).toContain('step 5 of 5');
    expect(wizard.text).not.toContain('Message Content');
    await owner.presses(wizard, 'Confirm');
    expect(await guild.api.ok('GET', 'settings/tickets')).toMatchObject({
      max_open_per_member: 2,
      discord_category_id: guild.home.id,
    });
    expect(await guild.api.ok('GET', 'settings/voice_queue')).toMatchObject({
      enabled: true,
      voice_channel_id: voice.id,
      staff_role_ids: [guild.staff.id],
    });
  });

  test('a new category joins the panel, and its button opens a private channel', async () => {
    const guild = await desk({ max_open_per_member: 2 });
    const { owner, alice, bob, sam } = guild;
    await owner.runs('/postpanel');
    const adding = await owner.runs('/addcategory');
    await owner.submits(await owner.presses(adding, 'Edit'), { Name: 'Billing', Emoji: '💳' });
    await owner.presses(adding, 'Next');
    await owner.presses(adding, 'Next');
    await owner.presses(adding, 'Ask for a topic: off');
    await owner.submits(await owner.presses(adding, 'Edit'), {
      welcome_message: 'Have your receipt ready.',
    });
    await owner.presses(adding, 'Next');
    await owner.presses(adding, 'Confirm');
    await world.settle();
    const panel = lastIn(guild, guild.general);
    expect(panel.buttons).toEqual(['General', '💳 Billing']);
    expect((await alice.runs('/newticket')).buttons).toEqual(panel.buttons);

    await alice.submits(await alice.presses(panel, '💳 Billing'), { topic: 'Charged **twice**' });
    await world.settle();
    const [room] = roomsOf(guild);
    const header = lastIn(guild, room);
    expect([room.name, room.parentId]).toEqual(['ticket-0001', guild.home.id]);
    expect([alice, sam, bob].map((person) => canView(guild, person, room))).toEqual([
      true,
      true,
      false,
    ]);
    expect(header.text).toMatch(/receipt ready[^]*Charged \\\*\\\*twice[^]*🟡 Medium/);
    expect(header.pings).toContain(alice.id);
    expect((await alice.presses(panel, '💳 Billing')).text).toContain('1 open ticket in Billing');
  });

  test('of two staff members who claim a ticket at once, one gets it', async () => {
    const guild = await desk();
    const { owner, alice, sam, sue } = guild;
    const header = lastIn(guild, await opens(alice));
    expect((await alice.presses(header, 'Claim')).text).toContain('staff');
    const claims = await Promise.all([sam.presses(header, 'Claim'), sue.presses(header, 'Claim')]);
    expect(claims.map(({ text }) => text.includes('is yours')).sort()).toEqual([false, true]);
    await world.settle();
    await owner.presses(header, 'Release');
    await world.settle();
    expect((await sam.presses(header, 'Claim')).text).toContain('is yours');
  });

  test('a closed ticket is rated, archived and deleted, and stays in the lists', async () => {
    const guild = await desk();
    const { alice, bob, sam } = guild;
    const room = await opens(alice);
    const header = lastIn(guild, room);
    await sam.presses(header, 'Claim');

    await alice.submits(await alice.presses(header, 'Close'), { Reason: 'Refunded' });
    await world.settle();
    const prompt = lastIn(guild, room);
    expect([prompt.pings, header.buttons]).toEqual([[alice.id], []]);
    expect((await sam.presses(prompt, '1 ⭐')).text).toContain('Only whoever opened');
    await alice.presses(prompt, '4 ⭐');
    await world.settle();
    expect(lastIn(guild, guild.log).text).toMatch(new RegExp(`rated[^]*<@${sam.id}>[^]*4 of 5`));
    await alice.submits(await alice.presses(prompt, 'Share Remarks'), { Remarks: 'Quick' });
    expect(lastIn(guild, guild.archive).files[0].name).toBe('ticket-1.html');

    alice.says('One last thing', room);
    await world.pass(MINUTE);
    expect(guild.channels.has(room.id)).toBe(true);
    await world.pass(30 * SECOND);
    expect(guild.channels.has(room.id)).toBe(false);
    const ticket = await latest(guild);
    expect(ticket).toMatchObject({
      status: 'closed',
      rating: 4,
      remarks: 'Quick',
      close_reason: 'Refunded',
      transcript: { final: true, gaps: [] },
    });
    expect(await guild.api.ok('GET', `tickets/${ticket.id}/transcript`)).toContain(
      'One last thing',
    );
    expect(await said(sam, '/tickets stats')).toContain('4.00 ⭐ from 1 rating');
    expect(await said(sam, '/tickets list', { status: 'closed', member: alice })).toContain(
      '**#1** Closed',
    );
    expect(await said(sam, '/tickets list', { status: 'open' })).toContain('There are none');
    expect(await said(alice, '/tickets list')).toContain('support staff');
    expect([await said(alice, '/mytickets'), await said(bob, '/mytickets')]).toEqual([
      expect.stringContaining('#1'),
      expect.stringContaining('none'),
    ]);
    expect(new Set(await eventsOf(guild, 'ticket.'))).toEqual(
      new Set(
        ['opened', 'updated', 'closed', 'transcript_stored', 'rated'].map(
          (verb) => `ticket.${verb}`,
        ),
      ),
    );
    expect((await guild.api.ok('GET', 'problems')).data).toEqual([]);
  });

  test('the staff add, remove, prioritise, transfer and rename, and a third rename waits', async () => {
    const guild = await desk({ allow_member_close: false });
    const { owner, alice, bob, carol, sam } = guild;
    const room = await opens(alice);
    const billers = guild.addRole('Billers');
    carol.gains(billers);
    await world.settle();
    await guild.api.ok('POST', 'ticket-categories', {
      name: 'Billing',
      staff_role_ids: [billers.id],
    });
    const sees = async (person) => world.settle().then(() => canView(guild, person, room));

    expect(await said(sam, '/addmember', { member: bob })).toContain("ticket's channel");
    expect(await said(alice, '/addmember', { member: bob }, room)).toContain('staff');
    await sam.runs('/addmember', { member: bob }, room);
    expect(await sees(bob)).toBe(true);
    await sam.runs('/removemember', { member: bob }, room);
    expect(await sees(bob)).toBe(false);
    expect(await said(sam, '/removemember', { member: alice }, room)).toContain(
      'cannot be removed',
    );
    expect(await said(alice, '/closeticket', {}, room)).toContain('Only the staff');
    expect(await said(carol, '/tickets list')).toContain('There are none');

    await sam.runs('/setpriority', { level: 'urgent' }, room);
    await sam.runs('/transferticket', { category: 'billing' }, room);
    expect(await sees(carol)).toBe(true);
    expect(guild.botMessagesIn(room)[0].text).toMatch(/Billing[^]*🔴 Urgent/);

    const editing = await owner.runs('/editcategory', { name: 'Billing' });
    expect((await owner.presses(editing, 'Edit')).fields).toMatchObject({ Name: 'Billing' });
    await owner.presses(editing, 'Next');
    await owner.picks(editing, []);
    for (const label of ['Next', 'Next', 'Confirm']) await owner.presses(editing, label);
    expect([await sees(carol), await sees(sam)]).toEqual([false, true]);
    await owner.runs('/deletecategory', { name: 'Billing' });
    expect((await alice.types('/newticket', 'category', '')).map(({ name }) => name)).toEqual([
      'General',
    ]);

    for (const name of ['One', 'Two', 'Big Refund']) {
      expect(await said(sam, '/rename', { name }, room)).toContain('Renaming');
      await world.settle();
    }
    expect(room.name).toBe('two');
    await world.pass(11 * MINUTE);
    expect(room.name).toBe('big-refund');
  });

  test('a name that Discord refuses is told in the ticket, and leaves no problem', async () => {
    const guild = await desk();
    guild.refusedNames.push('rude');
    const room = await opens(guild.alice);
    await guild.sam.runs('/rename', { name: 'rude' }, room);
    await world.settle();
    expect(guild.botMessagesIn(room).map(({ content }) => content)).toContainEqual(
      expect.stringContaining('does not allow the name "rude"'),
    );
    expect((await guild.api.ok('GET', 'problems')).data).toEqual([]);
  });

  test('a double click opens one ticket, and so does an answer that Discord loses', async () => {
    const guild = await desk({ max_open_per_member: 1 });
    await guild.api.ok('PUT', 'ticket-panel', { channel_id: guild.general.id });
    await world.settle();
    const panel = lastIn(guild, guild.general);
    const replies = await Promise.all([1, 2, 3].map(() => guild.alice.presses(panel, 'General')));
    expect(replies.map(({ text }) => text.slice(0, 9))).toEqual(Array(3).fill('Ticket #1'));
    const other = await guild.api.ok('POST', 'ticket-categories', { name: 'Other' });
    expect(
      (await guild.api.post('tickets', { user_id: guild.alice.id, category_id: other.id })).body
        .code,
    ).toBe('too_many_tickets');

    // As when Discord's library has repeated a request that did work.
    const [first] = roomsOf(guild);
    guild.addChannel(first.name, { topic: first.topic });
    world.discord.rest.failNext(CREATE, 'lost');
    expect((await guild.bob.presses(panel, 'General')).text).toContain('being opened');
    await world.pass(2 * MINUTE);
    expect(roomsOf(guild).map(({ name }) => name)).toEqual(['ticket-0001', 'ticket-0002']);
    expect(await latest(guild)).toMatchObject({ status: 'open', channel_id: roomsOf(guild)[1].id });
  });

  test('a full category overflows, also when the bot has not yet heard that it is full', async () => {
    const guild = await desk();
    for (let count = 0; count < 49; count += 1) guild.addChannel('old', { parent: guild.home });
    await world.settle();
    guild.channels.set('1', {
      id: '1',
      type: 0,
      name: 'unheard',
      parentId: guild.home.id,
      overwrites: [],
    });
    const rooms = [await opens(guild.alice), await opens(guild.bob)];
    expect(rooms.map(({ parentId }) => guild.channels.get(parentId).name)).toEqual([
      'Tickets 2',
      'Tickets 2',
    ]);
    expect(rooms[0].parentId).toBe(rooms[1].parentId);
  });

  test('a channel that is deleted by hand closes its ticket', async () => {
    const guild = await desk();
    guild.deleteChannel(await opens(guild.alice));
    expect(await latest(guild)).toMatchObject({
      status: 'closed',
      close_cause: 'channel_deleted',
      transcript: null,
    });
    expect(lastIn(guild, guild.log).text).toContain('deleted by hand');

    const [unseen] = [await opens(guild.bob), await opens(guild.carol)];
    guild.goesDown();
    guild.deleteChannel(unseen);
    guild.comesBack();
    await world.settle();
    expect((await guild.api.ok('GET', 'tickets?status=open')).data).toMatchObject([{ number: 3 }]);
  });

  test('a transcript holds every message and picture, and nothing that runs or loads', async () => {
    const guild = await desk();
    const { alice, sam } = guild;
    const room = await opens(alice);
    const picture = createCanvas(4, 4).toBuffer('image/png');
    const first = alice.says(
      `**bold** <@${sam.id}> <@&${guild.staff.id}> <#${guild.log.id}> <script>alert(1)</script> [x](javascript:alert(1))`,
      room,
    );
    for (let count = 1; count <= 230; count += 1) alice.says(`line ${count}.`, room);
    sam.repliesTo(first, '```js\n<b>code</b>```');
    alice.attaches('"shot".png', picture, room);
    alice.attaches('drawing.svg', '<svg onload="alert(1)"/>', room);
    await alice.runs('/transcript', {}, room);
    await world.settle();

    const html = lastIn(guild, room).files[0].data.toString();
    expect([...html.matchAll(/line (\d+)\./g)].map(([, count]) => Number(count))).toEqual(
      Array.from({ length: 230 }, (_, index) => index + 1),
    );
    for (const part of [
      '<b>bold</b>',
      '>@sam<',
      '>@Staff<',
      '>#log<',
      '&lt;script&gt;',
      '<pre>&lt;b&gt;code',
      `href="#m${first.id}"`,
      'class="embed"',
    ])
      expect(html).toContain(part);
    expect(html).toContain(
      `alt="&quot;shot&quot;.png" src="data:image/png;base64,${picture.toString('base64')}"`,
    );
    expect(html).not.toMatch(
      /<script|<svg|image\/svg|href="javascript|src="(?!data:)|url\((?!data:)|Incomplete/,
    );

    const { headers, body } = await guild.api.get(`tickets/${(await latest(guild)).id}/transcript`);
    expect([
      body,
      headers.get('content-disposition'),
      headers.get('content-security-policy'),
    ]).toEqual([html, expect.stringMatching(/^attachment/), expect.stringMatching(/^sandbox;/)]);

    alice.attaches('big.zip', Buffer.alloc(2 ** 20 + 1), room);
    await sam.runs('/closeticket', { reason: 'Done' }, room);
    expect((await latest(guild)).transcript.gaps).toEqual(['files']);
    expect(lastIn(guild, guild.archive).text).toContain('Incomplete transcript');
  });

  test('the channel stays until its transcript is stored', async () => {
    const guild = await desk();
    const room = await opens(guild.alice);
    guild.alice.says('Keep this', room);
    const { allow } = room.overwrites.find(({ id }) => id === guild.bot.id);
    guild.overwrite(room, guild.bot, {
      allow: allow & ~Can.ReadMessageHistory,
      deny: Can.ReadMessageHistory,
    });
    await guild.api.ok('POST', `tickets/${(await latest(guild)).id}/closure`, {});
    await world.pass(HOUR);
    expect([guild.channels.has(room.id), (await latest(guild)).transcript]).toEqual([true, null]);
    expect((await guild.api.ok('GET', 'problems')).data).toMatchObject([
      { code: 'ticket_channel_forbidden' },
    ]);

    guild.overwrite(room, guild.bot, { allow });
    await world.pass(10 * MINUTE);
    expect(guild.channels.has(room.id)).toBe(false);
    expect(lastIn(guild, guild.archive).files[0].data.toString()).toContain('Keep this');
    expect((await guild.api.ok('GET', 'problems')).data).toEqual([]);
  });

  test('a picture that will not download is waited for, and then owned up to', async () => {
    const guild = await desk();
    const room = await opens(guild.alice);
    const [attachment] = guild.alice.attaches('shot.png', 'x', room).attachments;
    attachment.url = `${world.discord.cdn.url}/attachments/gone.png`;
    await guild.alice.runs('/closeticket', {}, room);
    await world.pass(5 * MINUTE);
    expect(guild.channels.has(room.id)).toBe(true);
    await world.pass(5 * MINUTE);
    expect([guild.channels.has(room.id), (await latest(guild)).transcript.gaps]).toEqual([
      false,
      ['files'],
    ]);
  });

  test('without the Message Content intent, the set-up and the transcript say so', async () => {
    const grant = (intents) => {
      world.discord.grantedIntents = intents;
      return world.restart();
    };
    await grant(Intent.GuildMembers);
    onTestFinished(() => grant(INTENTS));
    const guild = await desk();
    const wizard = await guild.owner.runs('/supportsetup');
    for (const label of ['Next', 'Next']) await guild.owner.presses(wizard, label);
    expect(wizard.text).toContain('Message Content intent');

    const room = await opens(guild.alice);
    guild.alice.says('A secret', room);
    await guild.alice.runs('/closeticket', {}, room);
    expect((await latest(guild)).transcript.gaps).toEqual(['message_content']);
    const post = lastIn(guild, guild.archive);
    expect(post.text).toContain('Incomplete transcript');
    expect(post.files[0].data.toString()).toMatch(
      /Incomplete\..*Message Content[^]*Discord withheld this message/,
    );
  });

  test('silence brings a warning and then a close, a message puts them off, and every timer survives a restart', async () => {
    const guild = await desk({ inactivity_hours: 2 });
    const { alice, bob, carol, sam } = guild;
    const [silent, spoken] = [await opens(alice), await opens(bob)];
    for (const room of [silent, spoken]) sam.says('Does it work now?', room);
    await world.pass(2 * HOUR - MINUTE);
    expect(guild.botMessagesIn(silent)).toHaveLength(1);
    await world.pass(MINUTE);
    expect([silent, spoken].map((room) => lastIn(guild, room).text)).toEqual(
      Array(2).fill(expect.stringContaining('gone quiet')),
    );

    await world.pass(DAY - MINUTE);
    const closed = await opens(carol);
    await sam.runs('/closeticket', {}, closed);
    await world.configure(guild, 'voice_queue', { enabled: true, timeout_minutes: 1 });
    carol.joinsVoice(guild.addVoiceChannel('Lobby'));
    await world.settle();
    expect(await said(carol, '/joinqueue')).toContain('number 1');

    await world.stop();
    bob.says('Still here', spoken);
    world.clock.advance(2 * MINUTE);
    await world.start();
    expect(lastIn(guild, silent).text).toContain('nobody wrote');
    expect(roomsOf(guild)).toEqual([silent, spoken]);
    await world.pass(90 * SECOND);
    expect(roomsOf(guild)).toEqual([spoken]);
    expect(await eventsOf(guild, 'voice_queue.left')).toEqual(['voice_queue.left timed_out']);
  });

  test('the API works a ticket, and erasing its opener takes the transcript', async () => {
    const guild = await desk();
    const { api, alice, bob, sam } = guild;
    const { id } = await api.ok('POST', 'tickets', {
      user_id: alice.id,
      category_id: guild.category.id,
      topic: 'Mine',
    });
    expect(
      await api.ok('PATCH', `tickets/${id}`, { claimed_by: sam.id, priority: 'low', name: 'A B' }),
    ).toMatchObject({ claimed_by: sam.id, priority: 'low', name: 'a-b' });
    expect((await api.ok('PUT', `tickets/${id}/members/${bob.id}`)).member_ids).toEqual([bob.id]);
    expect((await api.ok('DELETE', `tickets/${id}/members/${bob.id}`)).member_ids).toEqual([]);
    expect((await api.post('ticket-categories', { name: 'general' })).body.code).toBe(
      'ticket_category_exists',
    );
    expect(
      (await api.patch('settings/tickets', { staff_role_ids: [guild.id] })).body.detail,
    ).toContain('public');
    expect(
      (await api.patch('settings/tickets', { discord_category_id: guild.log.id })).body.detail,
    ).toContain('not a category');
    await api.ok('POST', `tickets/${id}/transcript`, {});
    expect((await latest(guild)).transcript.final).toBe(false);
    await api.ok('POST', `tickets/${id}/closure`, {});
    expect((await api.post(`tickets/${id}/closure`)).body.code).toBe('ticket_not_open');
    expect(await api.ok('GET', 'tickets/stats')).toMatchObject({
      total: 1,
      open: 0,
      closed: 1,
      average_rating: null,
    });

    await world.settle();
    await api.ok('DELETE', `privacy/members/${alice.id}/data`);
    await world.pass(90 * SECOND);
    expect(await latest(guild)).toMatchObject({
      user_id: null,
      topic: null,
      transcript: null,
      channel_deleted_at: expect.any(String),
    });
  });
});

test("erasing a staff member takes them off other people's tickets", async () => {
  const guild = await desk();
  await opens(guild.alice);
  const { id } = await latest(guild);
  await guild.api.ok('PATCH', `tickets/${id}`, { claimed_by: guild.sam.id });
  await guild.api.ok('DELETE', `privacy/members/${guild.sam.id}/data`);
  expect(await latest(guild)).toMatchObject({ user_id: guild.alice.id, claimed_by: null });
});
