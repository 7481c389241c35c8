import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  type Context,
  defineEvent,
  defineJob,
  EventsService,
  type GuildContext,
  Handles,
  id,
  idArray,
  inTransaction,
  newId,
  NO_GUILD,
  On,
  OutboxService,
  QUEUES,
  rowsOf,
  StandingsService,
  toHundredths,
  UsedLimitsService,
} from '../../../platform/index.js';
import { isBanned } from '../../core/voltage-bans/index.js';
import { type MemberKey, MEMBERS } from '../../core/guilds/index.js';
import {
  ISSUER,
  LedgerService,
  payOut,
  posted,
  type Posting,
  wallet,
} from '../../core/ledger/index.js';
import { LevelRolesService } from './level-roles.service.js';
import { LevelUpMessagesService } from './level-up-messages.service.js';
import { curveOf, levelingFeature, type LevelingSettings } from './leveling.feature.js';
import { levelTotals } from './levels.service.js';
import { rewardsBetween } from './rules.js';
import { rewardedLevel as erasedLevel } from './leveling-limits.js';

export const MEMBERS_AT_ONCE = 1000;

export const levelReached = defineEvent({
  type: 'level.reached',
  summary: 'A member went up a level',
  description: 'Imports and changes of curve send none.',
  data: z.object({ user_id: id, level: z.int(), previous_level: z.int(), xp: z.int() }),
});

const settlement = z.object({
  userIds: z.array(id),
  /** Where it happened. */
  channelId: id.optional(),
  /** Announces nothing. */
  isQuiet: z.boolean().optional(),
  /** Pays no points for the levels reached, now or later. */
  isUnpaid: z.boolean().optional(),
});
export type Settlement = z.infer<typeof settlement>;

const settle = defineJob({
  name: 'leveling.settle',
  title: 'Updating levels',
  payload: settlement,
});

export interface LevelUp extends MemberKey {
  readonly channelId: string | undefined;
}

interface Position {
  readonly userId: string;
  readonly xp: number;
  readonly settledLevel: number;
  readonly rewardedLevel: number;
  readonly hasLeft: boolean;
  readonly isBanned: boolean;
}

type Settled = Position & { readonly level: number };

/** The one path from XP to its consequences: roles, points and the announcement. */
@Injectable()
export class LevelUpsService {
  constructor(
    private readonly roles: LevelRolesService,
    private readonly ledger: LedgerService,
    private readonly messages: LevelUpMessagesService,
    private readonly events: EventsService,
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
    private readonly usedLimits: UsedLimitsService,
  ) {}

  settleSoon(tx: Context, levelUps: readonly LevelUp[]): Promise<void> {
    const requests = levelUps.map(({ guildId, userId, channelId }) => ({
      guildId,
      key: userId,
      payload: { userIds: [userId], channelId },
    }));
    return this.outbox.addMany(tx, settle, requests);
  }

  /** Brings members in line with their XP as it is now. Doing so twice changes nothing. */
  @Handles(settle)
  settle(ctx: GuildContext, { userIds, channelId, isQuiet, isUnpaid }: Settlement): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const standing = await this.standings.of(tx);
      const settings = standing.settings(levelingFeature);
      const isRunning = standing.runs(levelingFeature);
      if (!isRunning && !isUnpaid) return;

      const curve = curveOf(settings);
      const members = (await this.lock(tx, settings, userIds)).map((member) => ({
        ...member,
        level: curve.levelAt(member.xp),
      }));
      const settled = rowsOf('settled', members, {
        user_id: ['bigint', ({ userId }) => userId],
        level: ['integer', ({ level }) => level],
        // A frozen wallet is paid at the first settling after the ban.
        rewarded: ['integer', (member) => (member.isBanned && !isUnpaid ? 0 : member.level)],
        next_xp: [
          'bigint',
          ({ level }) => (settings.level_source === 'xp' ? curve.xpAfter(level) : null),
        ],
      });
      await tx.db.run(sql`
        update member_xp own
        set settled_level = level, rewarded_level = greatest(rewarded_level, rewarded), next_xp = settled.next_xp
        from ${settled}
        where own.guild_id = ${tx.guildId} and own.user_id = settled.user_id
          and (settled_level <> level or rewarded_level < rewarded or own.next_xp is distinct from settled.next_xp)`);
      if (!isRunning) return;

      const risen = isQuiet
        ? []
        : members.filter(({ level, settledLevel, hasLeft }) => level > settledLevel && !hasLeft);
      await this.roles.stopWithholding(tx, risen);
      await this.roles.update(tx, settings, userIds, isQuiet ? QUEUES.timelyRoles : QUEUES.waiting);
      if (!isUnpaid) await this.payRewards(tx, settings, members);
      for (const { userId, level, settledLevel, xp } of risen) {
        await this.events.publish(tx, levelReached, {
          user_id: userId,
          level,
          previous_level: settledLevel,
          xp,
        });
        await this.messages.announce(tx, userId, channelId);
      }
    });
  }

  /** Where levels follow the points balance, every posting can move them. */
  @On(posted)
  async followBalances(tx: GuildContext, { legs, kind }: Posting): Promise<void> {
    const standing =
      tx.guildId === NO_GUILD
        ? undefined
        : (await this.standings.many(tx, [tx.guildId])).get(tx.guildId);
    if (standing?.settings(levelingFeature).level_source !== 'points') return;

    const userIds = legs
      .filter(({ account }) => account.kind === 'wallet')
      .map(({ account }) => account.ownerId);
    const isImport = kind.startsWith('import');
    const pages = Map.groupBy(userIds, (_userId, index) => Math.floor(index / MEMBERS_AT_ONCE));
    const isQuiet = isImport || userIds.length > MEMBERS_AT_ONCE;
    await this.outbox.addMany(
      tx,
      settle,
      [...pages.values()].map((page) => ({
        payload: { userIds: page, isQuiet, isUnpaid: isImport },
        lane: isQuiet ? 'leveling.settle_many' : undefined,
      })),
    );
  }

  private async lock(
    { db, guildId }: GuildContext,
    settings: LevelingSettings,
    userIds: readonly string[],
  ): Promise<Position[]> {
    const totals = levelTotals(guildId, settings);
    if (settings.level_source === 'points') {
      await db.run(sql`
        insert into member_xp (guild_id, user_id)
        select guild_id, user_id from ${totals} as totals where user_id = any (${idArray(userIds)})
        order by user_id on conflict do nothing`);
    }
    const own = sql`own.guild_id = ${guildId} and own.user_id = any (${idArray(userIds)})`;
    await db.run(
      sql`select count(*) from (select from member_xp own where ${own} order by user_id for update) as locked`,
    );
    return db.rows(sql<Position>`
      select user_id, coalesce(xp, 0)::float8 as xp, settled_level, rewarded_level,
        left_at is not null as has_left, ${isBanned('own')} as is_banned
      from member_xp own
      left join ${totals} as totals using (guild_id, user_id)
      left join ${MEMBERS} members using (guild_id, user_id)
      where ${own}`);
  }

  /** The locked `rewarded_level`, or what an erasure kept of it, makes each reward happen once. */
  private async payRewards(
    tx: GuildContext,
    { rewards }: LevelingSettings,
    members: readonly Settled[],
  ): Promise<void> {
    const due = members.filter(
      ({ isBanned, level, rewardedLevel }) =>
        !isBanned && rewardsBetween(rewardedLevel, level, rewards).length > 0,
    );
    if (due.length === 0) return;
    // The time makes no difference, since a level is remembered for good.
    const attempts = due.map(({ userId }) => ({ userId, at: 0 }));
    const erased = await this.usedLimits.find(tx, tx.guildId, erasedLevel, attempts);
    const payments = due
      .flatMap(({ userId, rewardedLevel, level }, index) =>
        rewardsBetween(Math.max(rewardedLevel, erased[index]?.amount ?? 0), level, rewards).map(
          ({ points }) => ({
            account: wallet(userId),
            amount: toHundredths(points),
          }),
        ),
      )
      .filter(({ amount }) => amount > 0n);
    if (payments.length > 0)
      await this.ledger.post(
        tx,
        { key: `levels:${newId()}`, kind: 'level_reward' },
        payOut(ISSUER, payments),
      );
  }
}
