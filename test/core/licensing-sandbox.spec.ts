import { expect, test } from 'vitest';
import { visit } from '../harness/billing.js';
import { GalvanProcess } from '../harness/process.js';
import { until } from '../harness/until.js';

test("the sandbox's purchase link is clicked through, and unlocks the demo server", async () => {
  const galvan = new GalvanProcess({ GALVAN_DEFAULT_TIER: 'none' });
  const [link] = await galvan.prints(/http\S+\/billing\/go\/\S+/);
  const [, authorization, url] = await galvan.prints(/curl -H "Authorization: (Bearer \S+)" (\S+)/);
  const status = async () => (await fetch(url, { headers: { authorization } })).status;
  expect(await status()).toBe(402);

  const success = await (await visit(link)).click('Pay');
  expect(success.html).toContain('Add the bot to a server');
  await until('the leaderboard to unlock', async () => (await status()) === 200);
}, 120_000);
