import { type RawBuilder, sql } from 'kysely';
import { type Db, idArray, NO_GUILD } from '../../../platform/index.js';
import { ACCOUNTS } from '../../core/ledger/index.js';
import { GUILDS } from '../../core/guilds/index.js';
import type { Campaign, Offer, Terms } from './campaign.js';

// Every amount is limited to what a float holds exactly, and so arrives as a number.
const TERMS = sql`
  c.id, c.advertiser_id, c.target_type, c.bid::float8, c.total_budget::float8,
  c.daily_budget::float8, c.pacing, c.starts_at, c.ends_at, c.review, c.is_paused,
  c.spent::float8, c.spend_day, c.spent_that_day::float8, c.views::float8, c.charges::float8,
  advertiser.is_suspended,
  c.target_guild_id is not null and (
    select left_at is null from ${GUILDS} guilds where guild_id = c.target_guild_id
  ) is not true as is_bot_absent`;

const OFFER = sql`${TERMS},
  c.banner_url, c.button_name, c.embed_color, c.languages, c.topics, c.devices,
  c.target_guild_id, c.stay_seconds,
  coalesce((
    select balance::float8 from ${ACCOUNTS} accounts
    where (guild_id, kind, owner_id) = (${NO_GUILD}, 'advertiser', c.advertiser_id)
  ), 0) as balance`;

const CAMPAIGN = sql`${OFFER},
  c.name, c.destination_url, c.approved_url, c.questions, c.review_note, c.revision, c.created_at`;

function select<Row>(columns: RawBuilder<unknown>, rest: RawBuilder<unknown>) {
  return sql<Row>`
    select ${columns}
    from ad_campaigns c join ad_advertisers advertiser on advertiser.id = c.advertiser_id
    ${rest}`;
}

/** `rest` follows the `from` clause, in which the campaign is `c`. */
export function loadCampaigns(db: Db, rest: RawBuilder<unknown>): Promise<Campaign[]> {
  return db.rows(select<Campaign>(CAMPAIGN, rest));
}

/** The campaigns that could run without a person's doing: of these advertisers, or of all. */
export function loadOffers(db: Db, now: Date, advertiserIds?: Iterable<string>) {
  const whose = advertiserIds ? sql`c.advertiser_id = any (${idArray(advertiserIds)})` : sql`true`;
  return db.rows(
    select<Offer & { balance: number }>(
      OFFER,
      sql`where ${whose} and c.review = 'approved' and not c.is_paused
        and (c.ends_at is null or c.ends_at > ${now})
        and (c.total_budget is null or c.spent + c.bid <= c.total_budget)`,
    ),
  );
}

export function lockTerms(db: Db, ids: Iterable<string>): Promise<Terms[]> {
  return db.rows(
    select<Terms>(TERMS, sql`where c.id = any (${idArray(ids)}) order by c.id for update of c`),
  );
}
