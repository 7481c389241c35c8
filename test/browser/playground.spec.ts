import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { useBrowser, violationsOn } from '../harness/browser.js';
import { GalvanProcess, temporaryFolder } from '../harness/process.js';

const sandbox = { url: '' };
const browser = useBrowser(sandbox);
const cleanups = [];
let galvan, env;

async function start() {
  galvan = new GalvanProcess(env, ['start'], (end) => cleanups.push(end));
  [, sandbox.url] = await galvan.prints(/listening on (\S+)/);
}

beforeAll(() => {
  env = {
    GALVAN_DEMO_DATA: 'true',
    GALVAN_DATA_DIR: temporaryFolder((remove) => cleanups.push(remove)),
  };
  return start();
}, 120_000);

afterAll(async () => {
  for (const cleanup of cleanups.toReversed()) await cleanup();
});

/** A newcomer, who has not signed in. */
async function playground() {
  const page = await browser.visitor();
  await page.open('/playground');
  const box = page
    .getByRole('combobox', { name: 'Message' })
    .or(page.getByRole('textbox', { name: 'Message' }));
  return Object.assign(page, {
    last: page.getByRole('article').last(),
    async enter(text) {
      await box.fill(text);
      await box.press('Enter');
    },
    press: (name) => page.getByRole('button', { name, exact: true }).last().click(),
    sees: (text) => page.getByRole('log').getByText(text).last().waitFor(),
    async becomes(label) {
      await page.getByLabel('You are').selectOption({ label });
      await page
        .getByLabel('You are')
        .locator('option:checked', { hasText: label })
        .waitFor({ state: 'attached' });
    },
  });
}

async function settings(module) {
  const [, authorization, guild] = /"Authorization: (Bearer \S+)" (\S+)\/voltage/.exec(
    galvan.output,
  );
  return (await fetch(`${guild}/settings/${module}`, { headers: { authorization } })).json();
}

test('a newcomer opens a ticket, writes in it and downloads its transcript', async () => {
  const page = await playground();
  await page.getByRole('button', { name: /support$/ }).click();
  await page.press('💬 General');
  await page.sees('Ticket #4 is open');
  await page.getByRole('button', { name: /ticket-0004$/ }).click();
  await page.sees('Claimed by');
  await page.enter('My **printer** is on fire');
  await page.sees('is on fire');
  await page.enter('/transcript');
  const download = page.waitForEvent('download');
  await page.getByRole('link', { name: /ticket-4.html/ }).click();
  expect(await text(await (await download).createReadStream())).toContain(
    'My <b>printer</b> is on fire',
  );
});

test('the owner runs /setup with its menus, a modal and its buttons, and nobody else sees it', async () => {
  const page = await playground();
  await page.enter('/setup');
  await page.sees('step 1 of 9');
  expect(await violationsOn(page)).toEqual([]);

  for (let step = 2; step <= 9; step += 1) {
    await page.press('Next');
    await page.sees(`step ${step} of 9`);
    if (step === 2) {
      await page.last.getByRole('combobox').click();
      await page.getByRole('option', { name: 'off-topic' }).click();
      await page.sees('#off-topic');
    }
    if (step === 7) {
      await page.press('Edit');
      await page.getByRole('dialog').getByLabel('Pool cap').fill('250');
      await page.press('Submit');
      await page.sees('250');
    }
  }
  await page.press('Confirm');
  await expect.poll(async () => (await settings('voltage')).weekly_pool_cap).toBe('250.00');

  await page.becomes('blue_heron');
  await page.getByText('Nothing here yet').waitFor();
});

test('a member writes, reacts and joins voice, and their text stays text', async () => {
  const page = await playground();
  await page.becomes('lilac_bee');
  await page.enter('<img src=x onerror=alert(1)>');
  await page.sees('<img src=x onerror=alert(1)>');
  await page.last.getByRole('button', { name: 'React' }).click();
  await page.getByRole('menuitem', { name: '🎉' }).click();
  await page.getByRole('button', { name: '🎉 1', pressed: true }).waitFor();

  await page.becomes('Arcade Owner (owner)');
  await page.press('Join Lounge');
  await page.press('Leave Lounge');
  expect(await page.getByRole('log').locator('img[src=x]').count()).toBe(0);
});

test('a command takes its options, and a picture that the bot draws is shown', async () => {
  const page = await playground();
  await page.enter('/credit');
  const form = page.getByRole('form', { name: '/credit' });
  await form.getByLabel('user').selectOption({ label: 'kelp_seal' });
  await form.getByLabel('amount').fill('12.5');
  await page.press('Run');
  await page.sees('12.50');
  expect(await page.last.innerText()).toContain('@kelp_seal');

  await page.enter('/stats');
  await page.press('Run');
  await expect
    .poll(() => page.last.locator('img.dc-image').evaluate((img) => img.naturalWidth), {
      timeout: 20_000,
    })
    .toBeGreaterThan(0);
});

test("a warning shows in the member's direct messages", async () => {
  const page = await playground();
  await page.enter('/moderation warn');
  const form = page.getByRole('form', { name: '/moderation warn' });
  await form.getByRole('combobox').first().selectOption({ label: 'iron_crab' });
  await form.getByLabel('reason').fill('Spoilers in the chat');
  await page.press('Run');
  await page.sees('Spoilers in the chat');

  await page.becomes('iron_crab');
  await page.press('direct-messages');
  await page.locator('.pg-bar').getByText('direct-messages').waitFor();
  await page.sees('Spoilers in the chat');
  expect(await page.last.innerText()).toContain('Demo Arcade');
});

test('other sites cannot use it, and bad input is named', async () => {
  const post = (body, headers) =>
    fetch(`${sandbox.url}/sandbox/actions`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body),
    });
  expect((await post({ type: 'jump', to: 'day' }, { 'sec-fetch-site': 'cross-site' })).status).toBe(
    403,
  );
  const refused = await post({ type: 'run', line: '/credit', options: {} });
  expect([refused.status, (await refused.json()).detail]).toEqual([
    400,
    'The option user is required.',
  ]);
});

test('ending the week announces the winners, and the clock stays ahead after a restart', async () => {
  const page = await playground();
  await page.press('End the week');
  await page.sees(/winners/i);
  const now = async () =>
    Date.parse((await (await fetch(`${sandbox.url}/sandbox/view`)).json()).now);
  const jumpedTo = await now();
  expect(new Date(jumpedTo).getUTCDay()).toBe(1);
  expect(galvan.output).not.toMatch(/"level":50/);

  await page.close();
  await galvan.end('SIGINT');
  await start();
  expect(await now()).toBeGreaterThan(jumpedTo);
}, 120_000);
