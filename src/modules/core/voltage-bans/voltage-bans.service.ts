import { Injectable } from '@nestjs/common';
import { type RawBuilder, sql } from 'kysely';
import {
  AuditTrailService,
  Clock,
  type Context,
  defineRefusal,
  type GuildContext,
  Hook,
  HooksService,
  idArray,
  inTransaction,
  newId,
  type Slice,
  prepared,
} from '../../../platform/index.js';
import { GuildDirectoryService, type MemberKey, MemberMap } from '../guilds/index.js';
import { VoltageBan } from './voltage-bans.entities.js';

export const walletRestricted = defineRefusal('wallet_restricted', 'conflict', 'Wallet restricted');
export const alreadyBanned = defineRefusal('already_banned', 'conflict', 'Already banned');
export const notBanned = defineRefusal('not_banned', 'conflict', 'Not banned');

export const MAX_BAN_REASON = 200;

/** A ban was placed, or lifted if it has `liftedAt`. Runs in that transaction. */
export const banChanged = new Hook<[tx: GuildContext, ban: VoltageBan]>();

/** For a query whose table or alias has `guild_id` and `user_id`. */
export function isBanned(alias: string): RawBuilder<boolean> {
  return sql`exists (
    select from voltage_bans ban
    where ban.guild_id = ${sql.id(alias)}.guild_id and ban.user_id = ${sql.id(alias)}.user_id
      and ban.lifted_at is null)`;
}

/** A voltage ban keeps a member from earning, from the board and from using their wallet. */
@Injectable()
export class VoltageBansService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly audit: AuditTrailService,
    private readonly hooks: HooksService,
    private readonly clock: Clock,
  ) {}

  active({ db, guildId }: GuildContext, userId: string): Promise<VoltageBan | null> {
    return db.em.findOne(VoltageBan, { guildId, userId, liftedAt: null });
  }

  /** Call it before moving a member's points at anyone's request. */
  async assertClear({ db, guildId, actor }: GuildContext, ...userIds: string[]): Promise<void> {
    const ban = await db.maybeOne(
      prepared(sql<{ userId: string }>`
      select user_id from voltage_bans
      where guild_id = ${guildId} and user_id = any (${idArray(userIds)}) and lifted_at is null`),
    );
    if (!ban) return;
    const who = ban.userId === actor.id ? 'You are' : 'That member is';
    throw walletRestricted(`${who} under a voltage ban, which freezes the wallet.`, {
      user_id: ban.userId,
    });
  }

  async bannedIn({ db }: Context, guildIds: Iterable<string>): Promise<MemberMap<true>> {
    const rows = await db.rows(sql<MemberKey>`
      select guild_id, user_id from voltage_bans
      where guild_id = any (${idArray(guildIds)}) and lifted_at is null`);
    const banned = new MemberMap<true>();
    for (const { guildId, userId } of rows) banned.set(guildId, userId, true);
    return banned;
  }

  /** An admin's ban replaces an automatic one, so that wearing the tag no longer lifts it. */
  async place(
    ctx: GuildContext,
    userId: string,
    reason: string,
    isAutomatic = false,
  ): Promise<VoltageBan> {
    await this.directory.assertPerson(ctx, userId);
    return inTransaction(ctx, async (tx) => {
      const now = this.clock.now();
      if (!isAutomatic) {
        const automatic = { guildId: tx.guildId, userId, liftedAt: null, isAutomatic: true };
        await tx.db.em.nativeUpdate(VoltageBan, automatic, {
          liftedAt: now,
          liftReason: "Replaced by an admin's ban",
        });
      }
      const ban = await tx.db.maybeOne(sql<VoltageBan>`
        insert into voltage_bans (guild_id, id, user_id, reason, is_automatic, placed_by, placed_at)
        values (${tx.guildId}, ${newId()}, ${userId}, ${reason}, ${isAutomatic}, ${adminOf(tx)}, ${now})
        on conflict do nothing
        returning *`);
      if (!ban) throw alreadyBanned('That member is already under a voltage ban.');

      await this.audit.record(tx, 'ban.placed', {
        user_id: userId,
        reason,
        automatic: isAutomatic,
      });
      await this.hooks.run(banChanged, tx, ban);
      return ban;
    });
  }

  async lift(ctx: GuildContext, userId: string, reason?: string): Promise<VoltageBan> {
    const [ban] = await this.liftWhere(ctx, sql`user_id = ${userId}`, reason);
    if (!ban) throw notBanned('That member is not under a voltage ban.');
    return ban;
  }

  /** Of these members, or of everyone. */
  liftAutomatic(
    ctx: GuildContext,
    reason: string,
    userIds?: readonly string[],
  ): Promise<VoltageBan[]> {
    return this.liftWhere(
      ctx,
      userIds ? sql`is_automatic and user_id = any (${idArray(userIds)})` : sql`is_automatic`,
      reason,
    );
  }

  /** Active bans first, and within each kind the newest. */
  list({ db, guildId }: GuildContext, { limit, offset = 0 }: Slice): Promise<VoltageBan[]> {
    return db.rows(sql<VoltageBan>`
      select * from voltage_bans where guild_id = ${guildId}
      order by lifted_at is null desc, id desc limit ${limit} offset ${offset}`);
  }

  count({ db, guildId }: GuildContext): Promise<number> {
    return db.em.count(VoltageBan, { guildId });
  }

  private liftWhere(
    ctx: GuildContext,
    which: RawBuilder<unknown>,
    reason: string | undefined,
  ): Promise<VoltageBan[]> {
    return inTransaction(ctx, async (tx) => {
      const lifted = await tx.db.rows(sql<VoltageBan>`
        update voltage_bans
        set lifted_at = ${this.clock.now()}, lifted_by = ${adminOf(tx)}, lift_reason = ${reason ?? null}
        where guild_id = ${tx.guildId} and lifted_at is null and ${which}
        returning *`);
      for (const ban of lifted) {
        await this.audit.record(tx, 'ban.lifted', { user_id: ban.userId, reason: reason ?? null });
        await this.hooks.run(banChanged, tx, ban);
      }
      return lifted;
    });
  }
}

function adminOf({ actor }: GuildContext): string | null {
  return actor.type === 'member' ? actor.id : null;
}
