import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  defineJob,
  type GuildContext,
  HandlesForSystem,
  id,
  inTransaction,
  isRejection,
  MINUTE,
  On,
  onBehalfOf,
  OutboxService,
  rowsOf,
  SECOND,
  type SystemContext,
} from '../../../platform/index.js';
import {
  activityBatch,
  GuildDirectoryService,
  type GuildActivity,
  guildJoined,
  guildLeft,
  MemberSyncService,
} from '../../core/guilds/index.js';
import { AdChargesService } from '../charging/ad-charges.service.js';
import { ATTRIBUTION_MS, findView, lockViews, type View } from '../serving/view.js';
import { LiveAdsService } from '../targeting/live-ads.service.js';

/** Discord's time of a join may differ this much from when Galvan heard of it. */
const CLOCK_SLACK_MS = MINUTE;

const settleJoin = defineJob({
  name: 'ads.settle_join',
  title: 'Billing a join',
  payload: z.object({ viewId: id }),
  maxAttempts: 150,
});

interface Move {
  readonly guildId: string;
  readonly userId: string;
  readonly at: number;
}

function movesTable(moves: readonly Move[]) {
  return rowsOf('move', moves, {
    guild_id: ['bigint', ({ guildId }) => guildId],
    user_id: ['bigint', ({ userId }) => userId],
    at: ['bigint', ({ at }) => at],
  });
}

function dueAt({ joinedAt, staySeconds }: Pick<View, 'joinedAt' | 'staySeconds'>): Date {
  return new Date(Number(joinedAt) + (staySeconds ?? 0) * SECOND);
}

/** Joins and stays, as the gateway sees them in the advertiser's guild. */
@Injectable()
export class JoinTrackingService {
  constructor(
    private readonly adCharges: AdChargesService,
    private readonly liveAds: LiveAdsService,
    private readonly directory: GuildDirectoryService,
    private readonly members: MemberSyncService,
    private readonly outbox: OutboxService,
  ) {}

  /** Only notes what happened. Money moves in a job, so that the gateway never waits on it. */
  @On(activityBatch)
  async note(tx: SystemContext, guilds: readonly GuildActivity[]): Promise<void> {
    const arrivals = guilds.flatMap(({ guildId, arrivals }) =>
      arrivals.filter(({ isRejoin }) => !isRejoin).map((arrival) => ({ ...arrival, guildId })),
    );
    const departures = guilds.flatMap(({ guildId, departures }) =>
      departures.map((departure) => ({ ...departure, guildId })),
    );
    if (arrivals.length > 0) await this.noteArrivals(tx, arrivals);
    if (departures.length === 0) return;
    await tx.db.run(sql`
      update ad_views view set left_at = instant_of(move.at) from ${movesTable(departures)}
      where (view.user_id, view.target_guild_id) = (move.user_id, move.guild_id)
        and view.joined_at is not null and view.left_at is null`);
  }

  @On(guildJoined)
  @On(guildLeft)
  async botCameOrWent(tx: GuildContext): Promise<void> {
    const advertisers = await tx.db.rows(sql<{ id: string }>`
      select distinct advertiser_id as id from ad_campaigns where target_guild_id = ${tx.guildId}`);
    await this.liveAds.changed(
      tx,
      advertisers.map((advertiser) => advertiser.id),
    );
  }

  @HandlesForSystem(settleJoin)
  async settle(ctx: SystemContext, { viewId }: { viewId: string }): Promise<void> {
    const seen = await findView(ctx.db, viewId);
    if (!seen || (seen.targetType === 'stays' && !(await this.hasStayed(ctx, seen)))) return;

    await inTransaction(ctx, async (tx) => {
      const [view] = await lockViews(tx.db, [viewId]);
      if (view?.state !== 'confirmed' || view.chargedAt) return;
      // A pause does not undo what is owed: the campaign was running when they joined.
      await this.adCharges.settle(tx, [view], (batch) => batch.canFund(view) && batch.charge(view));
    });
  }

  /** The last click before a first join gets the credit, and a user counts once in a guild. */
  private async noteArrivals(tx: SystemContext, arrivals: readonly Move[]): Promise<void> {
    const joined = await tx.db.rows(sql<Pick<View, 'id' | 'joinedAt' | 'staySeconds'>>`
      update ad_views view set joined_at = instant_of(move.at)
      from ${movesTable(arrivals)}, lateral (
        select clicked.id from ad_views clicked
        join ad_campaigns campaign on campaign.id = clicked.campaign_id
        where (clicked.user_id, clicked.target_guild_id) = (move.user_id, move.guild_id)
          and clicked.state = 'confirmed'
          and clicked.clicked_at between instant_of(move.at - ${ATTRIBUTION_MS}) and instant_of(move.at)
          and campaign.review = 'approved' and not campaign.is_paused
          and (campaign.ends_at is null or campaign.ends_at > instant_of(move.at))
        order by clicked.clicked_at desc limit 1
      ) as cause
      where view.id = cause.id and not exists (
        select from ad_views earlier
        where (earlier.user_id, earlier.target_guild_id) = (move.user_id, move.guild_id)
          and earlier.joined_at is not null)
      returning view.id, view.joined_at, view.stay_seconds`);

    const jobs = joined.map((view) => ({ payload: { viewId: view.id }, dueAt: dueAt(view) }));
    await this.outbox.addMany(tx, settleJoin, jobs);
  }

  private async hasStayed(ctx: SystemContext, view: View): Promise<boolean> {
    if (view.leftAt) return view.leftAt >= dueAt(view);
    if (!view.targetGuildId) return false;

    // The gateway can miss a leave, so Discord is asked. A guild without the bot proves nothing.
    const guild = onBehalfOf(ctx, view.targetGuildId);
    const isThere = await this.members.refresh(guild, view.userId).catch((error: unknown) => {
      if (isRejection(error)) return false;
      throw error;
    });
    const member = await this.directory.member(guild, view.userId);
    return isThere && Number(member?.joinedAt) <= Number(view.joinedAt) + CLOCK_SLACK_MS;
  }
}
