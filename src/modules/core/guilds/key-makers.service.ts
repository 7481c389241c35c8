import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { sql } from 'kysely';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import {
  ApiKeysService,
  ChannelDeliveryService,
  Clock,
  defineJob,
  DiscordApplicationService,
  Every,
  type GuildContext,
  Handles,
  id,
  inTransaction,
  isOutage,
  isRejection,
  type JobRun,
  makerLookup,
  MINUTE,
  On,
  onBehalfOf,
  OutboxService,
  prepared,
  ProblemsService,
  QUEUES,
  suspendedKeyProblem,
  suspensionNotice,
  type SystemContext,
} from '../../../platform/index.js';
import { GuildDirectoryService } from './guild-directory.service.js';
import { MemberSyncService } from './member-sync.service.js';

const ASKED_EVERY_MS = 10 * MINUTE;

const suspension = z.object({ makerId: id });
const tellOwner = defineJob({
  name: 'keys.tell_owner',
  title: 'Telling the owner of a suspended key',
  payload: suspension,
  queue: QUEUES.timelyMessages,
});

/** For a query that has `guilds` and the maker's row of `members`, if there is one. */
const isAdministrator = sql`(members.user_id is not null and members.left_at is null
  and (members.user_id = guilds.owner_id or exists (
    select from roles
    where roles.guild_id = guilds.guild_id and (id = any (role_ids) or id = guilds.guild_id)
      and permissions::numeric % ${sql.lit(2 * Number(Can.Administrator))}
        >= ${sql.lit(Number(Can.Administrator))})))`;

/** A key works only while its maker is an administrator of the guild. */
@Injectable()
export class KeyMakersService {
  private readonly asked = new LRUCache<string, { at: number; done: Promise<unknown> }>({
    max: 10_000,
  });

  constructor(
    private readonly keys: ApiKeysService,
    private readonly directory: GuildDirectoryService,
    private readonly sync: MemberSyncService,
    private readonly application: DiscordApplicationService,
    private readonly problems: ProblemsService,
    private readonly delivery: ChannelDeliveryService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  /** With the members intent this makes no call: the gateway tells of a ban or a lost role. */
  @On(makerLookup)
  async isInOffice(ctx: GuildContext, makerId: string): Promise<boolean> {
    const look = () =>
      ctx.db.maybeOne(
        prepared(sql<{ isInOffice: boolean; isKnown: boolean; hasBot: boolean }>`
          select ${isAdministrator} as is_in_office, members.user_id is not null as is_known,
            guilds.left_at is null as has_bot
          from guilds left join members on (members.guild_id, user_id) = (guilds.guild_id, ${makerId})
          where guilds.guild_id = ${ctx.guildId}`),
      );
    const known = await look();
    // A guild that is not known at all is refused for that.
    if (!known) return true;
    if (!known.hasBot || (known.isKnown && this.application.hasMembersIntent))
      return known.isInOffice;
    await this.askDiscord(ctx, makerId);
    return (await look())?.isInOffice ?? true;
  }

  /** Marks the keys for the lists, and tells the owner once. A key is refused without this. */
  @Every(MINUTE, 'keys.review_makers')
  review(ctx: SystemContext): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const now = this.clock.now();
      const changed = await tx.db.rows(sql<{ guildId: string; makerId: string; isNew: boolean }>`
        with due as (
          select key.guild_id, key.id,
            not ${isAdministrator} and revoked_at is null and coalesce(expires_at > ${now}, true)
              as is_suspended
          from api_keys key join guilds using (guild_id)
          join members on (members.guild_id, user_id) = (key.guild_id, maker_id)
          where guilds.left_at is null),
        changed as (
          update api_keys key set suspended_at = case when is_suspended then ${now}::timestamptz end
          from due
          where (key.guild_id, key.id) = (due.guild_id, due.id)
            and is_suspended <> (suspended_at is not null)
          returning key.guild_id, maker_id, is_suspended)
        select guild_id, maker_id, bool_or(is_suspended) as is_new from changed group by 1, 2`);
      for (const { guildId, makerId, isNew } of changed) {
        const guild = onBehalfOf(tx, guildId);
        await this.keys.clearProblem(guild);
        if (!isNew) continue;
        await this.problems.raise(guild, suspendedKeyProblem);
        await this.outbox.add(guild, tellOwner, { makerId }, { key: makerId });
      }
    });
  }

  @Handles(tellOwner)
  async tellOwner(
    ctx: GuildContext,
    { makerId }: z.infer<typeof suspension>,
    { nonce }: JobRun,
  ): Promise<void> {
    const keys = (await this.keys.live(ctx)).filter(
      (key) => key.makerId === makerId && key.suspendedAt,
    );
    if (keys.length === 0) return;
    const { name, ownerId } = await this.directory.guild(ctx);
    try {
      await this.delivery.postDirect(ctx, ownerId, suspensionNotice(name, makerId, keys), nonce);
    } catch (error) {
      // An owner who takes no direct messages still finds it among the problems.
      if (!isRejection(error)) throw error;
    }
  }

  /** Simultaneous requests share one call. Where it fails, the last knowledge stands. */
  private askDiscord(ctx: GuildContext, makerId: string): Promise<unknown> {
    const key = `${ctx.guildId}:${makerId}`;
    const now = this.clock.millis();
    const last = this.asked.get(key);
    if (last && now - last.at < ASKED_EVERY_MS) return last.done;
    const done = this.sync.refresh(ctx, makerId).catch((error: unknown) => {
      this.asked.delete(key);
      if (!isRejection(error) && !isOutage(error)) throw error;
      this.asked.set(key, { at: now, done: Promise.resolve() });
    });
    this.asked.set(key, { at: now, done });
    return done;
  }
}
