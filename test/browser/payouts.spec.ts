import { expect, test } from 'vitest';
import { DAY } from '../../src/platform/index.js';
import { buyCredit, DOLLAR, openPayingMarket } from '../harness/ads.js';
import { useBrowser, violationsOn } from '../harness/browser.js';
import { useStripeWorld } from '../harness/stripe.js';

const world = useStripeWorld({
  env: (own) => ({ GALVAN_OPERATOR_IDS: (own.operator ??= own.discord.addUser('operator')).id }),
});
const browser = useBrowser(world);

const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();
const shows = (page, text) => page.getByText(text).first().waitFor();

test('a publisher connects Stripe from the dashboard, and sees the next payout', async () => {
  const { alice } = await world.guild();
  const publisher = { owner_user_id: alice.id };
  const { bot } = await openPayingMarket(world, { credit: 100 * DOLLAR, publisher });
  await bot.change({ stripe_account_id: null });
  await bot.show();

  const page = await browser.as(alice, `/ads/publishers/${bot.id}/payouts`);
  await press(page, 'Connect Stripe');
  await page.getByLabel('Email').fill('alice@bot.example');
  await page.getByLabel('Country').fill('US');
  await press(page, 'Go to Stripe');
  await page.getByRole('link', { name: 'Finish later' }).click();
  await press(page, 'Continue at Stripe');
  await press(page, 'Submit');
  await shows(page, 'It is ready for payouts.');
  await shows(page, 'The minimum payout is $25.00');
  expect(await page.getByText('Next payout').locator('..').innerText()).toContain('$35.00');
  await bot.change({ status: 'suspended' });
});

test('the operator releases a warned payment, sends a payout again and lowers credit', async () => {
  const market = await openPayingMarket(world, { credit: 100 * DOLLAR });
  const { transfers, fraudWarnings } = world.stripe;
  fraudWarnings.warn(await buyCredit(world, market, 150));
  await market.bot.show();
  await market.bot.show();
  transfers.available = 0;
  await world.hearFromStripe();
  await world.pass(31 * DAY);

  const page = await browser.as(world.operator, '/operator');
  await shows(page, 'with $35.00 of earnings frozen. Payouts that Stripe refused: 1.');
  await page.getByRole('link', { name: 'See Payouts' }).click();
  await shows(page, 'Add $35.00 to your Stripe balance');
  await shows(page, 'Fraud warning');
  await shows(page, 'balance was too low');
  expect(await violationsOn(page)).toEqual([]);
  transfers.available = Infinity;
  await press(page, 'Release');
  await press(page.getByRole('dialog'), 'Release');
  await shows(page, 'Released');
  await press(page, 'Send again');
  await shows(page, 'Started');
  await world.settle();
  expect(market.bot.paid()).toEqual([70]);

  await page.open('/operator/advertisers');
  await press(page.getByRole('row', { name: '$50.00' }), 'Lower');
  await page.getByLabel('Dollars to take away').fill('20');
  await page.getByLabel('Reason').fill('Granted twice');
  await press(page, 'Lower the credit');
  await shows(page, 'Lowered');
  expect(await market.credit()).toBe(30 * DOLLAR);
});
