import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  defineRefusal,
  type GuildContext,
  type Hundredths,
  inTransaction,
  invalidRequest,
  MessengerService,
  newestFirst,
  notFound,
  olderThan,
  pointsAmount,
  type Slice,
  toDecimal,
} from '../../../platform/index.js';
import { VoltageBansService, isBanned } from '../../core/voltage-bans/index.js';
import { GuildDirectoryService, MEMBERS, MemberSyncService } from '../../core/guilds/index.js';
import {
  ISSUER,
  LedgerService,
  move,
  payOut,
  type Posting,
  wallet,
} from '../../core/ledger/index.js';
import { Burst } from './burst.entities.js';
import { burstAnnouncement, spotAnnouncement } from './discord/gift.views.js';

export const noEligibleMembers = defineRefusal(
  'no_eligible_members',
  'unprocessable',
  'Nobody to reward',
);
export const membersUnknown = defineRefusal(
  'members_unknown',
  'conflict',
  'The member list is not available',
);

export const MAX_GIFT_REASON = 200;
export const giftAmount = pointsAmount.refine((amount) => amount >= 100n, 'must be at least 1');

const LARGEST_BURST: Hundredths = 10n ** 17n;

export interface Gift {
  readonly amount: Hundredths;
  readonly reason: string;
  /** Where it is announced, if anywhere. */
  readonly channelId?: string | undefined;
}

/** Rewards outside the weekly cycle: a spot reward for one member, a burst for a whole role. */
@Injectable()
export class SpotAndBurstRewardsService {
  constructor(
    private readonly ledger: LedgerService,
    private readonly directory: GuildDirectoryService,
    private readonly memberSync: MemberSyncService,
    private readonly bans: VoltageBansService,
    private readonly messenger: MessengerService,
    private readonly audit: AuditTrailService,
  ) {}

  async spot(
    ctx: GuildContext,
    userId: string,
    { amount, reason, channelId }: Gift,
  ): Promise<Posting> {
    await this.directory.assertPerson(ctx, userId);
    return inTransaction(ctx, async (tx) => {
      if (channelId) await this.directory.assertPostable(tx, channelId);
      await this.bans.assertClear(tx, userId);
      const posting = await this.ledger.post(
        tx,
        { key: `spot:${tx.cause}`, kind: 'spot_reward', reason },
        move(ISSUER, wallet(userId), amount),
      );
      await this.audit.record(tx, 'rewards.spot_given', {
        user_id: userId,
        amount: toDecimal(amount),
        reason,
      });
      if (channelId)
        await this.messenger.post(
          tx,
          channelId,
          spotAnnouncement(userId, amount, reason, posting.createdAt),
          { what: 'The announcement of a spot reward' },
        );
      return posting;
    });
  }

  /** A burst needs the whole member list, which may take Discord some seconds. */
  async prepare(ctx: GuildContext): Promise<void> {
    await this.memberSync.completeNow(ctx);
  }

  /** One posting pays every person with the role, except those under a ban. */
  async burst(
    ctx: GuildContext,
    roleId: string,
    { amount, reason, channelId }: Gift,
  ): Promise<Burst> {
    if (!ctx.db.isInTransaction) await this.prepare(ctx);
    return inTransaction(ctx, async (tx) => {
      if (channelId) await this.directory.assertPostable(tx, channelId);
      const userIds = await this.holdersOf(tx, roleId);
      if (amount * BigInt(userIds.length) > LARGEST_BURST)
        throw invalidRequest('amount: a burst may pay 10^15 points in all at most');

      const payments = userIds.map((userId) => ({ account: wallet(userId), amount }));
      const { id, createdAt } = await this.ledger.post(
        tx,
        { key: `burst:${tx.cause}`, kind: 'burst_reward', reason },
        payOut(ISSUER, payments),
      );
      const createdBy = tx.actor.type === 'member' ? tx.actor.id : null;
      const burst = {
        guildId: tx.guildId,
        id,
        roleId,
        amount,
        reason,
        memberCount: userIds.length,
        createdBy,
        createdAt,
        reversedAt: null,
      };
      await tx.db.em.insert(Burst, burst);
      await this.audit.record(tx, 'rewards.burst_given', {
        burst_id: id,
        role_id: roleId,
        amount: toDecimal(amount),
        members: userIds.length,
      });
      if (channelId)
        await this.messenger.post(tx, channelId, burstAnnouncement(burst), {
          what: 'The announcement of a burst',
        });
      return burst;
    });
  }

  /** Takes the points back from everyone who got them, also if that leaves them below zero. */
  reverse(ctx: GuildContext, id: string): Promise<Burst> {
    return inTransaction(ctx, async (tx) => {
      const burst = await this.find(tx, id);
      const { createdAt: reversedAt } = await this.ledger.reverse(tx, id, {
        kind: 'burst_reversed',
        reason: burst.reason,
      });
      await tx.db.em.nativeUpdate(Burst, { guildId: tx.guildId, id }, { reversedAt });
      await this.audit.record(tx, 'rewards.burst_reversed', { burst_id: id });
      return { ...burst, reversedAt };
    });
  }

  async find({ db, guildId }: GuildContext, id: string): Promise<Burst> {
    const burst = await db.em.findOne(Burst, { guildId, id });
    if (!burst) throw notFound('There is no such burst.');
    return burst;
  }

  list({ db, guildId }: GuildContext, slice: Slice): Promise<Burst[]> {
    return db.em.find(Burst, { guildId, ...olderThan(slice) }, newestFirst(slice));
  }

  reversible({ db, guildId }: GuildContext, slice: Slice): Promise<[Burst[], number]> {
    return db.em.findAndCount(Burst, { guildId, reversedAt: null }, newestFirst(slice));
  }

  private async holdersOf(tx: GuildContext, roleId: string): Promise<string[]> {
    if (!(await this.directory.roles(tx)).some(({ id }) => id === roleId))
      throw invalidRequest(`role_id: ${roleId} is not a role of this server`);
    if (!(await this.memberSync.isComplete(tx))) {
      throw membersUnknown(
        'A burst would miss members, because the bot does not know them all. Just after it joins, try again in a minute. Otherwise its operator must switch on the Server Members intent.',
      );
    }
    const holders = await tx.db.rows(sql<{ userId: string }>`
      select user_id from ${MEMBERS} members
      where guild_id = ${tx.guildId} and left_at is null and not is_bot and not ${isBanned('members')}
        and (guild_id = ${roleId} or ${roleId} = any (role_ids))`);
    if (holders.length === 0)
      throw noEligibleMembers(
        'Nobody with that role can be rewarded. Bots and banned members are left out.',
      );
    return holders.map(({ userId }) => userId);
  }
}
