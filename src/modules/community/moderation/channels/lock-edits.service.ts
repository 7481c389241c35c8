import { Injectable } from '@nestjs/common';
import {
  type APIOverwrite,
  type APITextChannel,
  type APIThreadChannel,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  Blocked,
  DiscordApplicationService,
  generalFeature,
  type GuildContext,
  GuildRestClient,
  isRejection,
  SettingsService,
} from '../../../../platform/index.js';
import { GuildDirectoryService, permissionNames } from '../../../core/guilds/index.js';
import { ChannelLock } from './channel-lock.entities.js';
import { applyLock, extendLock, type LockEdit, planLock } from './lock-plan.js';
import { type Audience, openWays, writingOf } from './writing.js';

/** The changes in Discord that close a channel or a thread, and that open it again. */
@Injectable()
export class LockEditsService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly directory: GuildDirectoryService,
    private readonly application: DiscordApplicationService,
    private readonly settings: SettingsService,
  ) {}

  /** Gives the ways to write that the lock leaves open, or nothing for a deleted channel. */
  async apply(ctx: GuildContext, lock: ChannelLock, reason: string): Promise<bigint | undefined> {
    const channel = await this.read(ctx, lock.channelId);
    if (!channel) return undefined;
    if (isThreadChannel(channel)) {
      await this.setThread(ctx, lock, channel, reason);
      return 0n;
    }
    const isLocked = lock.isManual || lock.isLockdown;
    const audience = await this.audience(ctx);
    const current = channel.permission_overwrites ?? [];
    const edits = isLocked ? await this.plan(ctx, lock, channel, audience) : (lock.edits ?? []);
    const next = applyLock(current, edits, isLocked);

    const targetIds = [...new Set(edits.map(({ id }) => id))];
    for (const id of isLocked ? targetIds : targetIds.toReversed()) {
      const [from, to] = [current, next].map((all) => all.find((one) => one.id === id));
      if (from?.allow === to?.allow && from?.deny === to?.deny) continue;
      const route = Routes.channelPermission(channel.id, id);
      try {
        if (to) await this.rest.put(ctx, route, { body: bodyOf(to), reason });
        else await this.rest.delete(ctx, route, { reason });
      } catch (error) {
        throw explained(error, to, await this.botPermissions(ctx, channel));
      }
    }
    return isLocked ? openWays(audience, { type: channel.type, overwrites: next }) : 0n;
  }

  /** The staff are those whom the commands take for staff. Administrators need no overwrite. */
  async audience(ctx: GuildContext): Promise<Audience> {
    const general = await this.settings.get(ctx, generalFeature);
    const listed = new Set([...general.admin_role_ids, ...general.moderator_role_ids]);
    const roles = await this.directory.roles(ctx);
    const botId = this.application.botUserId;
    const staff = roles.filter(({ id, permissions, isManaged }) => {
      if (id === ctx.guildId || BigInt(permissions) & Can.Administrator) return false;
      return listed.has(id) || (!isManaged && (BigInt(permissions) & Can.ManageGuild) !== 0n);
    });
    return {
      guildId: ctx.guildId,
      botId,
      botRoleIds: (await this.directory.member(ctx, botId))?.roleIds ?? [],
      roles,
      staffRoleIds: staff.map(({ id }) => id),
    };
  }

  /** Stored before the first call, so that an unlock can undo however much of it was done. */
  private async plan(
    ctx: GuildContext,
    lock: ChannelLock,
    channel: APITextChannel,
    audience: Audience,
  ): Promise<LockEdit[]> {
    const { botId, botRoleIds } = audience;
    const standing = lock.edits ?? [];
    const unlocked = applyLock(channel.permission_overwrites ?? [], standing, false);
    const bot = await this.directory.botAuthority(ctx);
    const needed = planLock(unlocked, {
      ...audience,
      botPermissions: await this.botPermissions(ctx, channel),
      heldBy: (id) => {
        if (id !== botId) return writingOf(audience, { roleIds: [id] }, unlocked);
        if (bot.has(Can.Administrator)) return 0n;
        return writingOf(audience, { userId: botId, roleIds: botRoleIds }, unlocked);
      },
    });
    const edits = extendLock(standing, needed);
    await ctx.db.run(sql`
      update moderation_channel_locks set edits = ${JSON.stringify(edits)}::jsonb
      where guild_id = ${ctx.guildId} and channel_id = ${channel.id}`);
    return edits;
  }

  /** What the bot may put in the channel's overwrites: what it has in the guild or the category. */
  private async botPermissions(ctx: GuildContext, channel: APITextChannel): Promise<bigint> {
    const bot = await this.directory.botAuthority(ctx);
    const category = channel.parent_id
      ? await this.directory.channel(ctx, channel.parent_id)
      : null;
    return bot.permissions() | (category ? bot.permissions(category) : 0n);
  }

  /** A thread has no overwrites, but a lock of its own. Discord changes that only in an open thread. */
  private async setThread(
    ctx: GuildContext,
    { guildId, channelId, isManual, isLockdown, wasThreadLocked }: ChannelLock,
    { thread_metadata: state }: APIThreadChannel,
    reason: string,
  ): Promise<void> {
    const isLocked = state?.locked ?? false;
    const before = wasThreadLocked ?? isLocked;
    await ctx.db.em.nativeUpdate(ChannelLock, { guildId, channelId }, { wasThreadLocked: before });
    const locked = isManual || isLockdown || (before && isLocked);
    if (locked === isLocked) return;
    const route = Routes.channel(channelId);
    await this.rest.patch(ctx, route, { body: { locked, archived: false }, reason });
    if (state?.archived) await this.rest.patch(ctx, route, { body: { archived: true }, reason });
  }

  /** From Discord itself, since the directory may be a moment behind. */
  private async read(
    ctx: GuildContext,
    channelId: string,
  ): Promise<APITextChannel | APIThreadChannel | undefined> {
    try {
      return await this.rest.get(ctx, Routes.channel(channelId), {
        headers: { 'cache-control': 'no-cache' },
      });
    } catch (error) {
      if (isRejection(error, Code.UnknownChannel)) return undefined;
      throw error;
    }
  }
}

function isThreadChannel(channel: APITextChannel | APIThreadChannel): channel is APIThreadChannel {
  return 'thread_metadata' in channel;
}

/** An overwrite is sent whole, so Discord's refusal may be about a permission that the lock left alone. */
function explained(error: unknown, sent: APIOverwrite | undefined, held: bigint): unknown {
  const lacked = (BigInt(sent?.allow ?? 0) | BigInt(sent?.deny ?? 0)) & ~held;
  if (!(error instanceof Blocked) || !isRejection(error, Code.MissingPermissions) || !lacked)
    return error;
  return new Blocked({
    ...error.obstacle,
    message: `That channel's permissions set ${permissionNames(lacked)}, which the bot lacks.`,
    fix: "Give that to the bot's role.",
  });
}

function bodyOf({ type, allow, deny }: APIOverwrite): object {
  return { type, allow: asJson(allow), deny: asJson(deny) };
}

/** Discord's OpenAPI document asks for an integer, and its manual for a string, which loses no bit. */
function asJson(bits: string): number | string {
  return Number.isSafeInteger(Number(bits)) ? Number(bits) : bits;
}
