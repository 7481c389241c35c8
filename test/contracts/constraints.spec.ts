import { afterAll, beforeAll, expect, test } from 'vitest';
import { createDatabase, query } from '../harness/database.js';
import { plant } from '../harness/planted-rows.js';

/** Why a table has neither a foreign key nor a CHECK. */
const REASONS = {
  'The activity batch writes or locks it, and one refused row would hold up every guild.': `
    channels daily_stats deleted_roles events guilds member_chunks member_requests member_xp members
    message_points_owed outbox panels problems rewarded_reactions role_grants role_states roles
    shard_checkpoints voice_states voice_time voltage_cycles voltage_reactions voltage_scores
    voltage_sources webhook_deliveries xp_ladder_moves xp_ladder_places xp_ladder_rungs xp_ladders`,
  "The ledger's triggers and functions hold its rules.": `
    ledger_accounts ledger_entries ledger_postings`,
  'Serving an ad writes it, and must not lock another row or get slower.': `
    ad_challenges ad_publishers ad_tallies ad_views`,
  'It records what an outside service said, whatever that was.': `
    billing_events minecraft_bulletins open_checkouts scheduled_event_notices whop_verdicts`,
  'Its rows outlive what they are about.': `
    retired_sheets sheet_pending_rows used_limits`,
  'Its key and its column types say all that must hold.': `
    ad_advertisers ad_house_ads api_keys bot_profiles dashboard_sessions discord_call_holds
    gateway_processes idempotency_keys interaction_drafts interaction_receipts
    moderation_channel_locks moderation_notes module_settings rate_windows scheduled_resets
    sheet_connections tracking_opt_outs voice_queue_entries`,
  'A sold code outlives its voucher.': 'voucher_codes',
};
const EXCUSED = Object.values(REASONS).flatMap((tables) => tables.trim().split(/\s+/));

let database;
beforeAll(async () => {
  database = await createDatabase();
});
afterAll(() => database.drop());

const sql = (text) => query(database.url, text);
const names = async (text) => (await sql(text)).map(({ name }) => name).sort();

const unconstrained = () =>
  names(`
    select relname as name from pg_class
    where relnamespace = 'public'::regnamespace and relkind = 'r' and relname <> 'migrations'
      and not exists (select from pg_constraint where conrelid = pg_class.oid and contype in ('c', 'f'))`);

const keysWithoutIndex = () =>
  names(`
    select conname as name from pg_constraint
    where contype = 'f' and connamespace = 'public'::regnamespace and not exists (
      select from pg_index where indrelid = conrelid and indpred is null
        and (indkey::int2[])[0:cardinality(conkey) - 1] @> conkey)`);

const keysWithoutGuild = () =>
  names(`
    select conname as name from pg_constraint
    where contype = 'f' and exists (select from pg_policy where polrelid = confrelid)
      and pg_get_constraintdef(oid) !~ '^FOREIGN KEY \\(guild_id, .* REFERENCES \\w+\\(guild_id, '`);

test('every table has a foreign key, a CHECK or a stated reason', async () => {
  expect(await unconstrained()).toEqual(EXCUSED.toSorted());
});

test('every foreign key has an index, and stays within a guild', async () => {
  // A seat is never deleted, so nothing looks for its trials.
  expect(await keysWithoutIndex()).toEqual(['used_trials_seat_id_foreign']);
  expect(await keysWithoutGuild()).toEqual([]);
});

test('a bare table and a careless foreign key are found', async () => {
  await sql(`
    create table bare (id bigint);
    create table careless (hash text constraint careless_key references api_keys (hash))`);
  const found = [await unconstrained(), await keysWithoutIndex(), await keysWithoutGuild()];
  await sql('drop table bare, careless');
  expect(found[0]).toContain('bare');
  expect(found[1]).toContain('careless_key');
  expect(found[2]).toEqual(['careless_key']);
});

const duel = { status: 'open', opponent_id: 2 };

test.each([
  ['duels', { ...duel, stake: 0 }, 'stake_is_positive'],
  ['duels', { ...duel, opponent_id: 1 }, 'sides_differ'],
  ['duels', { ...duel, winner_id: 3 }, 'winner_took_part'],
  ['duels', { ...duel, status: 'finished' }, 'closed_at_fits_status'],
  ['raffles', { status: 'paused', closed_at: new Date() }, 'status_is_known'],
  ['shop_items', { stock: -1 }, 'stock_is_not_negative'],
  ['voltage_bans', { lifted_by: 2 }, 'lift_has_time'],
  ['licenses', { tier: 'gold' }, 'tier_is_known'],
  ['raffle_entries', {}, 'raffle_id_has_parent'],
  ['voucher_purchases', {}, 'code_id_has_parent'],
  ['ad_payouts', { status: 'pending' }, 'publisher_id_has_parent'],
])('%s refuses %o by %s', async (table, values, constraint) => {
  await expect(plant(database.url, table, values)).rejects.toMatchObject({ constraint });
});

test("a row cannot point into another guild, and goes with its own guild's parent", async () => {
  await plant(database.url, 'forms', { guild_id: 1, id: 7 });
  const submit = (guild_id) => plant(database.url, 'form_submissions', { guild_id, form_id: 7 });
  await expect(submit(2)).rejects.toMatchObject({ constraint: 'form_id_has_parent' });
  await submit(1);
  await sql('delete from forms');
  expect(await sql('select from form_submissions')).toEqual([]);
});
