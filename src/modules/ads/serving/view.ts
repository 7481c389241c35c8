import { sql } from 'kysely';
import { DAY, type Db, idArray } from '../../../platform/index.js';
import type { TargetType } from '../campaigns/campaign.js';

/** `closed` is a token spent without a view that counts. Only `confirmed` views can earn. */
export type ViewState = 'house' | 'served' | 'closed' | 'confirmed' | 'voided';

/** What is fixed when an ad is handed out, and signed into its view token. */
export interface Deal {
  readonly id: string;
  readonly publisherId: string;
  readonly botId: string;
  readonly eventId: string;
  readonly userId: string;
  readonly sourceGuildId: string;
  readonly campaignId: string;
  readonly price: number;
  readonly sharePercent: number;
}

export interface View extends Deal {
  readonly advertiserId: string;
  readonly targetType: TargetType;
  readonly targetGuildId: string | null;
  readonly staySeconds: number | null;
  readonly joinedAt: Date | null;
  readonly leftAt: Date | null;
  state: ViewState;
  messageId: string | null;
  confirmedAt: Date | null;
  clickedAt: Date | null;
  chargedAt: Date | null;
  postingId: string | null;
}

/** How long a view can lead to a click or a survey, and a click to a join. */
export const ATTRIBUTION_MS = DAY;

/** Whether what a person does with the ad now still counts. */
export function isLive(view: View | undefined, now: number): view is View {
  return view?.state === 'confirmed' && now - Number(view.confirmedAt) < ATTRIBUTION_MS;
}

export const VIEW_COLUMNS = sql.raw(`
  id, publisher_id, bot_id, event_id, user_id, source_guild_id, campaign_id, price::float8,
  share_percent, advertiser_id, target_type, target_guild_id, stay_seconds, joined_at, left_at,
  state, message_id, confirmed_at, clicked_at, charged_at, posting_id`);

export function findView(db: Db, id: string): Promise<View | undefined> {
  return db.maybeOne(sql<View>`select ${VIEW_COLUMNS} from ad_views where id = ${id}`);
}

/** Locks are taken in this order: views, campaigns, ledger accounts, publishers. */
export function lockViews(db: Db, ids: Iterable<string>): Promise<View[]> {
  return db.rows(sql<View>`
    select ${VIEW_COLUMNS} from ad_views where id = any (${idArray(ids)}) order by id for update`);
}
