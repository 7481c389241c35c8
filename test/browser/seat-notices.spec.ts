import { expect, test } from 'vitest';
import { useBillingWorld } from '../harness/billing.js';
import { settled, useBrowser, violationsOn } from '../harness/browser.js';

const world = useBillingWorld({ GALVAN_DEFAULT_TIER: 'starter' });
const browser = useBrowser(world);

test('an owner whose renewal failed is told on every page, until they close the notice', async () => {
  const guild = await world.guild([]);
  const subscription = await world.subscribe(guild, guild.owner, 'pro');
  await world.tier(guild);
  world.stripe.subscriptions.renew(subscription, { paid: false });
  await world.tier(guild);

  const page = await browser.as(guild.owner, 'members');
  const notice = page.getByText(/The payment for your Pro seat in this server failed/);
  await notice.waitFor();
  await settled(page);
  expect(await violationsOn(page)).toEqual([]);
  await page.getByRole('link', { name: 'Open Billing' }).click();
  await page.getByRole('heading', { name: 'Billing' }).waitFor();

  await page.getByRole('button', { name: 'Close this notice' }).click();
  await page.reload();
  await page.getByRole('heading', { name: 'Billing' }).waitFor();
  await settled(page);
  expect(await notice.count()).toBe(0);
});
