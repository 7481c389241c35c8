import { expect, test } from 'vitest';
import { Bot } from '../harness/ads.js';
import { useBillingWorld } from '../harness/billing.js';
import { NARROW, settled, useBrowser, violationsOn } from '../harness/browser.js';
import { startReceiver } from '../harness/receiver.js';

const world = useBillingWorld({
  GALVAN_DEFAULT_TIER: 'starter',
  GALVAN_AD_SIGN_UPS: 'true',
  GALVAN_ALLOW_PRIVATE_URLS: 'true',
});
const browser = useBrowser(world);

const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();
const dialog = (page) => page.getByRole('dialog');
const shows = (page, text) => page.getByText(text).first().waitFor();

async function pick(page, label, option) {
  await page.getByRole('combobox', { name: label }).click();
  await page.getByRole('option', { name: option }).click();
}

test('an owner signs in on a phone and changes settings, and the bot obeys', async () => {
  const guild = await world.guild();
  const quiet = guild.addChannel('quiet');
  await world.settle();
  const page = await browser.visitor({ viewport: NARROW });
  await page.open('/servers');
  expect(await violationsOn(page)).toEqual([]);
  await page.getByRole('link', { name: 'Continue with Discord' }).click();
  await page.locator(`form[action$="user=${guild.owner.id}"] button`).click();
  await page.getByRole('link', { name: 'Test Server' }).click();
  await press(page, 'Menu');
  await dialog(page).getByRole('link', { name: 'Settings' }).click();
  await page.getByRole('link', { name: /^Voltage/ }).click();

  await page.getByLabel('Message', { exact: true }).fill('5000');
  await press(page, 'Save');
  await shows(page, 'Must be a whole number from 0 to 1000');
  await page.getByLabel('Message', { exact: true }).fill('25');
  await pick(page, 'Tracked channels', '#general');
  await page.keyboard.press('Escape');
  await press(page, 'Save');
  await shows(page, 'Saved.');

  guild.bob.says('unheard', quiet);
  await world.chat([guild.alice, 1]);
  expect([await world.voltage(guild.alice), await world.voltage(guild.bob)]).toEqual([25, 0]);
});

test('a role above the bot is saved with a warning, and unearned level roles are taken on confirmation', async () => {
  const guild = await world.guild();
  const veteran = guild.addRole('Veteran');
  guild.addRole('Top', { position: 200 });
  guild.alice.gains(veteran);
  const rewards = [{ level: 5, role_id: veteran.id }];
  await world.configure(guild, 'leveling', { enabled: true, rewards });
  const page = await browser.as(guild.owner, 'settings/leveling');
  await press(page, 'Take unearned roles');
  await shows(page, 'Take level roles from 1 member?');
  await press(dialog(page), 'Take unearned roles');
  await shows(page, 'The roles are being taken.');
  await world.settle();
  expect(guild.alice.has(veteran)).toBe(false);

  const settings = await browser.as(guild.owner, 'settings/rewards');
  await pick(settings, 'Champion role', '@Top');
  await press(settings, 'Save');
  await shows(settings, "is above the bot's own role");
});

test('a level reward is added through the form that its schema makes', async () => {
  const guild = await world.guild();
  const role = guild.addRole('Veteran');
  await world.settle();
  const page = await browser.as(guild.owner, 'settings/leveling');
  await press(page, 'Add to Level rewards');
  await page.getByLabel('Level', { exact: true }).fill('7');
  await pick(page, /^Role$/, '@Veteran');
  expect(await violationsOn(page)).toEqual([]);
  await press(page, 'Save');
  await shows(page, 'Saved.');
  const { rewards } = await guild.api.ok('GET', 'settings/leveling');
  expect(rewards).toMatchObject([{ level: 7, role_id: role.id }]);
});

test('settings offer the right kind of channel, and take a list of names', async () => {
  const guild = await world.guild();
  const desk = guild.addVoiceChannel('Desk');
  await world.settle();
  await world.configure(guild, 'voice_queue', { notify_channel_id: desk.id });
  const page = await browser.as(guild.owner, 'settings/voice_queue');
  const notices = page.getByRole('combobox', { name: 'Notice channel' });
  await expect.poll(() => notices.inputValue()).toBe('Desk (voice)');
  await pick(page, 'Support voice channel', 'Desk (voice)');
  await press(page, 'Save');
  await shows(page, 'Saved.');
  expect((await guild.api.ok('GET', 'settings/voice_queue')).voice_channel_id).toBe(desk.id);
  const refused = await guild.api.patch('settings/voice_queue', {
    voice_channel_id: guild.general.id,
  });
  expect(refused.body.detail).toContain('is not a voice channel');

  await page.open(`/servers/${guild.id}/settings/vetoes`);
  const maps = page.getByRole('combobox', { name: 'Valorant maps' });
  await maps.fill('x'.repeat(41));
  await maps.press('Enter');
  await press(page, 'Save');
  await shows(page, /at most 40/);
  await maps.press('Backspace');
  await maps.fill('Ice Box');
  await maps.press('Enter');
  expect(await violationsOn(page)).toEqual([]);
  await press(page, 'Save');
  await shows(page, 'Saved.');
  const { valorant_maps } = await guild.api.ok('GET', 'settings/vetoes');
  expect(valorant_maps.slice(-2)).toEqual(['Sunset', 'Ice Box']);
});

test('a file is previewed, imported and undone', async () => {
  const guild = await world.guild();
  const page = await browser.as(guild.owner, 'imports');
  await press(page, 'Import a file');
  await dialog(page).getByText('Points', { exact: true }).click();
  const buffer = Buffer.from(`user_id,points\n${guild.alice.id},120.50\n1.23457E+17,5\n`);
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'old.csv', mimeType: 'text/csv', buffer });
  await press(page, 'Preview');
  await shows(page, '1 refused row');
  expect(await world.balance(guild.alice)).toBe('0.00');

  await press(page, 'Apply');
  await press(dialog(page), 'Apply');
  await press(page, 'Undo');
  expect(await world.balance(guild.alice)).toBe('120.50');
  await press(dialog(page), 'Undo');
  await shows(page, 'Undone');
  expect(await world.balance(guild.alice)).toBe('0.00');
});

test('an owner buys Pro, and then sees their own embed as they type it', async () => {
  const guild = await world.guild();
  const page = await browser.as(guild.owner, 'billing');
  await shows(page, '$15.00 a month');
  await press(page, 'Buy Pro');
  await press(page, 'Pay');
  await shows(page, 'Thank you');
  expect(await world.tier(guild)).toBe('pro');

  await shows(page, 'This server has the Pro tier');
  await shows(page, 'Change to Enterprise, monthly');
  await press(page, 'Manage');
  await shows(page, 'Your subscriptions');

  await page.open(`/servers/${guild.id}/settings/voltage`);
  await page.getByLabel('Title', { exact: true }).fill('Hall of sparks');
  await shows(page.getByRole('group', { name: 'Preview' }), 'Hall of sparks');
  await press(page, 'Save');
  await shows(page, 'Saved.');
  expect((await guild.alice.runs('/voltage leaderboard')).text).toContain('Hall of sparks');
});

async function signUp(person, kind, name) {
  const page = await browser.as(person, '/ads');
  await page.getByRole('button', { name: new RegExp(`Become an? ${kind}`) }).click();
  await dialog(page).getByLabel('Name').fill(name);
  await press(page, 'Open the account');
  const api_key = await dialog(page).locator('pre').innerText();
  await press(page, 'Done');
  await page.getByRole('link', { name }).click();
  await page.waitForURL(/\d$/);
  return { page, api_key, id: page.url().split('/').at(-1) };
}

test("a campaign goes from its creation to a publisher's earnings", async () => {
  const { alice, bob } = await world.guild();
  const { page } = await signUp(alice, 'advertiser', 'Lamp shop');
  await page.getByRole('link', { name: 'Credit and key' }).click();
  await press(page, 'Add credit');
  await press(page, 'Go to checkout');
  await press(page, 'Pay');
  await page.waitForURL(/credit$/);
  await world.hearFromStripe();
  await shows(page, '$50.00');

  await page.getByRole('link', { name: 'Campaigns' }).click();
  await page.getByRole('link', { name: 'New campaign' }).click();
  const fields = {
    Name: 'Winter sale',
    'Banner address': 'https://shop.example/banner.png',
    Button: 'See the lamps',
    Destination: 'https://shop.example/',
    'Bid for a view': '2',
  };
  for (const [name, value] of Object.entries(fields))
    await page.getByRole('textbox', { name }).fill(value);
  await shows(page.getByRole('group', { name: 'Preview' }), 'See the lamps');
  await press(page, 'Submit for review');
  await shows(page, 'Pending review');
  await world.api.ok('POST', `/v1/campaigns/${page.url().split('/').at(-1)}/approval`, {});

  const publisher = await signUp(bob, 'publisher', 'Quiz bot');
  await shows(publisher.page, 'served no ads until the operator');
  const bot = new Bot(world, publisher, 'en', 'bearer');
  await bot.change({ serving_enabled: true });
  expect((await bot.show()).result.billed).toBe(true);

  await publisher.page.reload();
  await shows(publisher.page.getByRole('table'), '$0.70');
  await page.reload();
  await shows(page, 'Active');
  expect(await page.getByText('$2.00').count()).toBe(3);
});

test('a name that is markup shows as text', async () => {
  const name = '<img src=x onerror=alert(1)>';
  const guild = await world.guild([name], { name });
  await world.chat([guild[name], 1]);
  await world.credit(guild[name], '5');
  await world.configure(guild, 'leaderboard', { enabled: true });
  const page = await browser.as(guild.owner);

  const own = ['', 'leaderboards', 'ledger', `members/${guild[name].id}`, 'settings/voltage'];
  for (const path of [
    ...own.map((part) => `/servers/${guild.id}/${part}`),
    `/leaderboard/${guild.id}`,
  ]) {
    await page.open(path);
    await shows(page.getByRole('main'), name);
    expect(await page.locator('img[src=x]').count(), path).toBe(0);
  }
});

test("one guild's admin cannot open another's pages", async () => {
  const [own, other] = [await world.guild(), await world.guild(['zelda'], { name: 'Secret club' })];
  const page = await browser.as(own.owner);
  for (const path of [`/servers/${other.id}`, `/servers/${other.id}/members`]) {
    await page.open(path);
    expect(await page.locator('h1').innerText()).toBe('There is no such page');
    expect(await page.locator('body').innerText()).not.toMatch(/zelda|Secret club/);
  }
});

test('an admin credits and bans a member, makes a key, and finds it all in the audit trail', async () => {
  const guild = await world.guild();
  const page = await browser.as(guild.owner, `members/${guild.bob.id}`);
  const go = (name) =>
    page.getByRole('navigation').getByRole('link', { name, exact: true }).click();
  await press(page, 'Adjust points');
  await page.getByRole('textbox', { name: 'Amount' }).fill('12.5');
  await page.keyboard.press('Enter');
  await shows(page.getByRole('table'), '+12.50');

  await go('Rewards and bans');
  await page.getByRole('tab', { name: 'Bans' }).click();
  await press(page, 'Ban a member');
  await pick(page, 'Member', 'bob');
  await page.getByRole('textbox', { name: 'Reason' }).fill('Spam');
  expect(await violationsOn(page)).toEqual([]);
  await press(page, 'Ban');
  await shows(page.getByRole('table'), 'Spam');

  await go('API keys');
  await press(page, 'New key');
  await page.getByRole('textbox', { name: 'Name' }).fill('Website');
  await pick(page, 'Scopes', 'points:read');
  await page.getByRole('textbox', { name: 'Name' }).press('Enter');
  const key = await dialog(page).locator('pre').innerText();
  expect((await guild.api.as(key).ok('GET', `wallets/${guild.bob.id}`)).balance).toBe('12.50');
  await press(page, 'Done');

  await go('Audit trail');
  await shows(page, 'Ban placed');
  await settled(page);
  expect(await page.getByRole('table').innerText()).toMatch(/API key created.*Ban placed.*@bob/s);
});

test("a webhook's test shows among its deliveries", async () => {
  const guild = await world.guild();
  const receiver = await startReceiver();
  const page = await browser.as(guild.owner, 'webhooks');
  await press(page, 'New endpoint');
  await page.getByRole('textbox', { name: 'Address' }).fill(receiver.url);
  await press(page, 'Save');
  expect(await dialog(page).locator('pre').innerText()).toMatch(/^whsec_/);
  await press(page, 'Done');
  await page.getByRole('link', { name: receiver.url }).click();
  await press(page, 'Send a test');
  await shows(page.getByRole('table'), 'Succeeded');
});
