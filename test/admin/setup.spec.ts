import { PermissionFlagsBits } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { HOUR } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const settingsOf = (guild, module) => guild.api.ok('GET', `settings/${module}`);

async function toStep(person, wizard, title) {
  while (wizard.embeds[0].title !== title) await person.presses(wizard, 'Next');
}

test('the invite asks for the right permissions, and the welcome points to /setup', async () => {
  const { status, headers } = await world.api.as(undefined).get('/invite');
  const address = new URL(headers.get('location'));
  expect([status, address.origin + address.pathname]).toEqual([
    302,
    'https://discord.com/oauth2/authorize',
  ]);
  expect(Object.fromEntries(address.searchParams)).toMatchObject({
    client_id: world.discord.bot.id,
    scope: 'bot applications.commands',
    permissions: '564326843935830',
  });

  const guild = world.discord.addGuild('New', { withBot: false }).setUpWell();
  const lobby = guild.addChannel('lobby');
  guild.overwrite(guild.general, guild, { deny: PermissionFlagsBits.SendMessages });
  guild.invitesBot();
  await world.settle();
  world.discord.gateway.invalidate();
  await world.restart();
  expect(guild.botMessagesIn(lobby).map(({ text }) => text)).toEqual([
    expect.stringContaining('`/setup`'),
  ]);
});

/** The owner has opened the wizard. `toward` presses Next until a step shows. */
async function settingUp() {
  const guild = await world.guild();
  const wizard = await guild.owner.runs('/setup');
  const toward = async (step) => {
    while (!wizard.text.includes(`step ${step} of 9`)) await guild.owner.presses(wizard, 'Next');
  };
  const confirm = async () => {
    await toward(9);
    await guild.owner.presses(wizard, 'Confirm');
    await world.settle();
  };
  return { guild, owner: guild.owner, wizard, toward, confirm };
}

test('/setup saves the roles and channels that were picked', async () => {
  const { guild, owner, wizard, toward, confirm } = await settingUp();
  const [staff, mods] = ['Staff', 'Mods'].map((name) => guild.addRole(name));
  const prizes = ['First', 'Second', 'Third', 'High Voltage'].map((name) => guild.addRole(name));
  const [news, lounge] = [guild.addChannel('news'), guild.addVoiceChannel('Lounge')];
  await world.settle();

  await owner.picks(wizard, staff, 'Admin roles');
  await owner.picks(wizard, mods, 'Moderator roles');
  await toward(3);
  await owner.picks(wizard, [guild.general, news], 'Tracked channels');
  await owner.picks(wizard, lounge, 'Tracked voice channels');
  await toward(5);
  for (const role of prizes) await owner.picks(wizard, role, role.name);
  await confirm();

  expect(await settingsOf(guild, 'general')).toMatchObject({
    admin_role_ids: [staff.id],
    moderator_role_ids: [mods.id],
  });
  expect(await settingsOf(guild, 'voltage')).toMatchObject({
    tracked_channel_ids: [guild.general.id, news.id],
    tracked_voice_channel_ids: [lounge.id],
  });
  expect(await settingsOf(guild, 'rewards')).toMatchObject({
    third_place_role_id: prizes[2].id,
    high_voltage_role_id: prizes[3].id,
  });
});

test('/setup survives a restart, and Back lets a choice be changed', async () => {
  const { guild, owner, wizard, toward, confirm } = await settingUp();
  const [board, news] = ['board', 'news'].map((name) => guild.addChannel(name));
  await world.settle();
  await toward(4);
  await owner.picks(wizard, board);
  await world.restart();
  await toward(5);
  expect((await owner.presses(wizard, 'Back')).text).toContain(
    `**Announcement channel:** <#${board.id}>`,
  );
  await owner.picks(wizard, news);
  await confirm();
  expect((await settingsOf(guild, 'rewards')).announcement_channel_id).toBe(news.id);
});

test("/setup reads typed numbers and times, in the server's own zone", async () => {
  const { guild, owner, wizard, toward, confirm } = await settingUp();
  await toward(6);
  const multipliers = await owner.presses(wizard, 'Edit');
  expect(multipliers.fields).toMatchObject({ Message: '10', 'Booster multiplier': '1.5' });
  expect((await owner.submits(multipliers, { Message: 'lots' })).text).toContain(
    'Message: must be a whole number from 0 to 1000',
  );
  await owner.submits(multipliers, { Message: '20', 'Booster multiplier': '2,5' });
  await toward(7);
  await owner.picks(wizard, 'off', 'Automatic rewards');
  await owner.picks(wizard, 'friday', 'Cycle weekday');
  await owner.submits(await owner.presses(wizard, 'Edit'), {
    'Cycle time': '18:00',
    'Time zone': 'Asia/Kolkata',
    'Pool cap': '250',
  });
  await toward(9);
  expect(wizard.text).toContain('**Time zone:** Asia/Kolkata');
  await confirm();

  expect(await settingsOf(guild, 'voltage')).toMatchObject({
    message_voltage: 20,
    booster_multiplier: 2.5,
    weekly_pool_cap: '250.00',
  });
  expect((await settingsOf(guild, 'rewards')).automatic).toBe(false);
  expect((await guild.api.ok('GET', 'voltage/status')).ends_at).toBe('2027-01-08T12:30:00.000Z');
});

test('/setup applies only on Confirm, once, and posts the leaderboard in its look', async () => {
  const { guild, owner, wizard, toward } = await settingUp();
  const board = guild.addChannel('board');
  await world.settle();
  await toward(2);
  await owner.picks(wizard, board);
  await toward(8);
  await owner.submits(await owner.presses(wizard, 'Edit'), {
    'Embed colour': '#112233',
    'Embed footer': 'Our club',
  });
  await toward(9);
  expect((await guild.api.ok('GET', 'audit-entries')).data).toEqual([]);

  const presses = await Promise.all([
    owner.presses(wizard, 'Confirm'),
    owner.presses(wizard, 'Confirm'),
  ]);
  expect(presses.map(({ embeds }) => embeds[0].title).sort()).toEqual([
    'All set',
    'This has expired',
  ]);
  await world.settle();
  expect(guild.botMessagesIn(board)[0].embeds[0]).toMatchObject({
    title: 'Voltage leaderboard',
    color: 0x112233,
    footer: { text: 'Our club' },
  });
});

test('a cancelled, abandoned or refused set-up changes nothing', async () => {
  const guild = await world.guild();
  const { owner } = guild;
  const [staff, doomed] = [guild.addRole('Staff'), guild.addChannel('doomed')];
  const begin = async () => owner.picks(await owner.runs('/setup'), staff, 'Admin roles');
  const [cancelled, abandoned, refused] = [await begin(), await begin(), await begin()];

  expect((await owner.presses(cancelled, 'Cancel')).text).toContain('Nothing was changed');
  await toStep(owner, refused, 'Announcement channel');
  await owner.picks(refused, doomed);
  await toStep(owner, refused, 'Confirmation');
  guild.deleteChannel(doomed);
  await world.settle();
  expect((await owner.presses(refused, 'Confirm')).text).toContain(
    'is not a channel of this server',
  );
  expect((await owner.presses(refused, 'Back')).text).toContain('step 8 of 9');
  await world.pass(HOUR);
  expect((await owner.presses(abandoned, 'Next')).text).toContain('left for too long');
  expect((await settingsOf(guild, 'general')).admin_role_ids).toEqual([]);
});

test('/settings lists every module that has settings, and opens every setting', async () => {
  const guild = await world.guild();
  const { owner } = guild;
  const modules = (await guild.api.ok('GET', 'settings')).data;
  const panel = await owner.runs('/settings');
  const menuWith = (value) =>
    panel.controls.find(({ options }) => options?.some((option) => option.value === value))
      .placeholder;

  for (const { module, title, schema } of modules) {
    await owner.picks(panel, module, menuWith(module));
    expect(panel.text).toContain(`Settings: ${title}`);
    for (const [key, property] of Object.entries(schema.properties).filter(
      ([, { 'x-kind': kind }]) => kind !== 'switch',
    )) {
      const editor = await owner.picks(panel, key, menuWith(key));
      expect(editor.title ?? editor.embeds[0].title).toBe(property.title);
      await (editor === panel ? owner.presses(panel, 'Back') : owner.submits(editor, {}));
      expect(panel.text).toContain(`Settings: ${title}`);
    }
    await owner.presses(panel, 'All modules');
  }
  expect((await guild.api.ok('GET', 'audit-entries')).data).toEqual([]);
});

test('/settings changes each kind of setting at once', async () => {
  const guild = await world.guild();
  const { owner } = guild;
  const panel = await owner.picks(await owner.runs('/settings'), 'voltage');
  await owner.picks(panel, 'alone_earns');
  await owner.submits(await owner.picks(panel, 'message_voltage'), { Message: '33' });
  await owner.picks(await owner.picks(panel, 'cycle_weekday'), 'sunday');
  await owner.picks(await owner.picks(panel, 'tracked_channel_ids'), [guild.general]);
  expect(panel.text).toContain(`**Tracked channels:** <#${guild.general.id}>`);
  await world.chat([guild.alice, 1]);
  expect(await world.voltage(guild.alice)).toBe(33);

  await owner.picks(await owner.picks(panel, 'tracked_channel_ids'), []);
  await owner.submits(await owner.picks(panel, 'message_voltage'), { Message: '' });
  expect(await settingsOf(guild, 'voltage')).toMatchObject({
    alone_earns: true,
    cycle_weekday: 'sunday',
    tracked_channel_ids: [],
    message_voltage: 10,
  });
});

test('a command and an old button stop when their module is off, or the role is lost', async () => {
  const guild = await world.guild();
  const { owner, alice } = guild;
  const staff = guild.addRole('Staff');
  for (let count = 0; count < 11; count += 1) await world.credit(alice, '1');
  await world.configure(guild, 'general', { admin_role_ids: [staff.id] });
  alice.gains(staff);
  const [history, panel, wizard] = [
    await alice.runs('/points transactions'),
    await alice.runs('/settings'),
    await alice.runs('/setup'),
  ];

  await owner.picks(await owner.picks(await owner.runs('/settings'), 'points'), 'enabled');
  expect((await alice.runs('/points balance')).text).toContain('Points is switched off');
  expect((await alice.presses(history, 'Next')).text).toContain('Points is switched off');
  alice.loses(staff);
  expect((await alice.picks(panel, 'points')).text).toContain('This is for admins');
  expect((await alice.presses(wizard, 'Next')).text).toContain('This is for admins');
});

test('an admin cannot have the bot hand out a role above their own', async () => {
  const guild = await world.guild();
  const [staff, boss] = [
    guild.addRole('Staff', { position: 5 }),
    guild.addRole('Boss', { position: 9 }),
  ];
  guild.alice.gains(staff);
  await world.configure(guild, 'general', { admin_role_ids: [staff.id] });
  const editor = await guild.alice.picks(
    await guild.alice.picks(await guild.alice.runs('/settings'), 'rewards'),
    'champion_role_id',
  );
  expect((await guild.alice.picks(editor, boss)).text).toContain('not below your own highest role');
});

test('/previewembed shows and edits the three embeds, which the real messages then use', async () => {
  const guild = await world.guild();
  const { owner, alice } = guild;
  await world.configure(guild, 'rewards', { announcement_channel_id: guild.general.id });
  await world.chat([alice, 1]);
  const preview = await owner.runs('/previewembed');
  const edit = async (fields) => owner.submits(await owner.presses(preview, 'Edit'), fields);

  expect((await edit({ 'Thumbnail address': 'javascript:1' })).text).toContain(
    'must be an https:// address',
  );
  await edit({
    Title: 'Our board',
    Colour: '#00ff00',
    'Thumbnail address': 'https://example.com/a.png',
    Footer: 'Go go',
  });
  expect((await owner.presses(preview, 'Announcement')).text).toContain('Winners of cycle 1');
  await edit({ 'Text above the list': 'Well done, all.' });
  await owner.presses(preview, 'Rich list');
  expect((await edit({ Title: 'Tycoons' })).text).toContain('Tycoons');

  expect((await alice.runs('/voltage leaderboard')).embeds[0]).toMatchObject({
    title: 'Our board',
    color: 0x00ff00,
    thumbnail: { url: 'https://example.com/a.png' },
  });
  expect((await alice.runs('/rich')).embeds[0].title).toBe('Tycoons');
  expect((await guild.api.ok('GET', 'embed-previews/rich')).embeds[0].title).toBe('Tycoons');
  await guild.api.ok('POST', 'rewards/distributions', {});
  await world.settle();
  expect(guild.botMessagesIn(guild.general).at(-1).text).toMatch(/Well done, all\.\n\n🥇/);
});

test('/help pages by module, finds old names, and shows only what the caller can use', async () => {
  const guild = await world.guild();
  const { owner, alice } = guild;
  const everything = async (person) => {
    const help = await person.runs('/help');
    let text = help.text;
    while (!help.controls.find(({ label }) => label === 'Next').disabled)
      text += (await person.presses(help, 'Next')).text;
    return text;
  };

  await world.configure(guild, 'leveling', { enabled: true });
  await world.configure(guild, 'votetimeout', { enabled: true });
  await world.configure(guild, 'voice_queue', { enabled: true });
  const forOwner = await everything(owner);
  for (const { name } of (await world.api.as(undefined).ok('GET', '/v1/commands')).data)
    expect(forOwner).toContain(`\`/${name}`);
  expect((await owner.runs('/help', { search: 'addpoints' })).text).toContain(
    '`/credit <user> <amount> [reason]`',
  );
  expect((await alice.runs('/help', { search: 'addpoints' })).text).toContain(
    'No command that you can use',
  );
  expect(await alice.types('/help', 'search', 'jointimeb')).toEqual([
    expect.objectContaining({ value: 'voice board' }),
  ]);

  await world.configure(guild, 'voice', { enabled: false });
  const forAlice = await everything(alice);
  expect([
    forAlice.includes('/points transfer'),
    forAlice.includes('/credit'),
    forAlice.includes('/voice'),
  ]).toEqual([true, false, false]);
});
