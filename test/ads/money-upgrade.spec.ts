import { expect, test } from 'vitest';
import { schemaBefore } from '../harness/earlier-schema.js';

const ACCOUNTS = `
  insert into ad_advertisers (id, name, owner_user_id, key_hash, is_suspended, created_at)
  values (1, 'Lamp shop', 5, 'a', false, now());
  insert into ad_publishers (id, name, owner_user_id, key_hash, is_suspended, created_at,
    captcha_required, serves_ads, max_bots, recent_clicks, bots, minute_started_at,
    minute_requests, minute_challenges)
  values (2, 'Quiz bot', 6, 'b', false, now(), false, true, 1, 0, '{}', now(), 0, 0);
  insert into ad_purchases (payment_intent_id, advertiser_id, credited, version, created_at)
  values ('pi_old', 1, 100, 1, now());`;

test('an old payout has no mode yet, and may have reached Stripe', async () => {
  const { sql, upgrade } = await schemaBefore('ad-money');
  await sql(`${ACCOUNTS}
    insert into ad_payouts (id, publisher_id, amount, destination, status, created_at)
    values (3, 2, 35, 'acct_old', 'pending', now())`);
  await upgrade();
  expect(await sql('select mode, was_tried from ad_payouts')).toEqual([
    { mode: null, was_tried: true },
  ]);
  expect(await sql('select mode, credited::int from ad_purchases')).toEqual([
    { mode: null, credited: 100 },
  ]);
});

test('what was withheld, and what was removed of test spending, is carried over', async () => {
  const { sql, upgrade } = await schemaBefore('ad-payout-shares');
  await sql(`${ACCOUNTS}
    update ad_purchases set removed_at = now();
    insert into ad_withheld_earnings values ('pi_old', 2, 20000, 10, 20, 35);
    insert into ledger_postings (guild_id, id, key, kind, actor_type, entry_count, created_at)
    values (0, 4, 'purchase:pi_old:fees', 'test_credit', 'system', 2, now());
    insert into ledger_entries (guild_id, posting_id, line, account_kind, owner_id, amount)
    values (0, 4, 1, 'fees', 0, -100), (0, 4, 2, 'issuer', 0, 100)`);
  await upgrade();
  expect(
    await sql(`select left_out::int, removed_spending::int
      from ad_withheld_earnings join ad_purchases using (payment_intent_id)`),
  ).toEqual([{ left_out: 30, removed_spending: 100 }]);
});
