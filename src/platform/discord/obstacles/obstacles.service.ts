import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits as Can, RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { PermissionsBitField } from 'discord.js';
import { sql } from 'kysely';
import { Clock, HOUR, MINUTE } from '../../clock.js';
import { prepared } from '../../database/prepared.js';
import { idArray } from '../../database/tables.js';
import { HooksService } from '../../features/hooks.service.js';
import type { Context, GuildContext } from '../../tenancy/context.js';
import { BreakersService } from '../budget/breakers.service.js';
import {
  Blocked,
  type Need,
  type Obstacle,
  obstacleLookup,
  requiresTwoFactor,
  subjectLookup,
} from './obstacle.js';

const TWO_FACTOR = 'two_factor';
const UPLOADS = 'uploads';
const FIRST_PAUSE_MS = 5 * MINUTE;
const LONGEST_PAUSE_MS = 6 * HOUR;
/** Ten refusals in ten minutes stay well under a guild's first breaker. */
const MEMBERS_PAUSE_MS = MINUTE;

const NEEDS_TWO_FACTOR =
  Can.KickMembers |
  Can.BanMembers |
  Can.ModerateMembers |
  Can.ManageRoles |
  Can.ManageChannels |
  Can.ManageMessages |
  Can.ManageThreads;

/** Refusals that would meet the same call again. */
export const LASTING_REFUSALS = [
  Code.MissingAccess,
  Code.MissingPermissions,
  Code.UnknownChannel,
  Code.UnknownRole,
  Code.ThreadLocked,
  Code.TwoFactorAuthenticationIsRequired,
  Code.AccessToFileUploadsHasBeenLimitedForThisGuild,
];

function keyOf({ roleId, channelId, userId, permissions }: Need, code?: Code): string {
  if (code === Code.TwoFactorAuthenticationIsRequired) return TWO_FACTOR;
  if (code === Code.AccessToFileUploadsHasBeenLimitedForThisGuild) return UPLOADS;
  return `refused:${roleId ?? channelId ?? userId ?? 'server'}:${permissions}`;
}

function namesOf({ permissions }: Need): string {
  const needed = new PermissionsBitField(BigInt(permissions)).toArray();
  const names = needed.map((name) => name.replace(/(?<=[a-z])(?=[A-Z])/g, ' '));
  return names.join(' and ') || 'its permissions';
}

/** Tells before a call whether Discord would refuse it: from the directory, and from its past answers. */
@Injectable()
export class ObstaclesService {
  constructor(
    private readonly hooks: HooksService,
    private readonly breakers: BreakersService,
    private readonly clock: Clock,
  ) {}

  /**
   * Staff may know that a past refusal has been mended, so they are not held to those. Other members
   * are for a minute, or one of them could trip the guild's breakers by asking over and over.
   */
  async find(ctx: GuildContext, need: Need): Promise<Obstacle | undefined> {
    const [seen] = await this.hooks.run(obstacleLookup, ctx, need);
    const isHeld = ctx.urgency !== undefined || ('access' in ctx && ctx.access === 'member');
    return seen ?? (isHeld ? this.remembered(ctx, need) : undefined);
  }

  async assertNone(ctx: GuildContext, need: Need): Promise<void> {
    const obstacle = await this.find(ctx, need);
    if (obstacle) throw new Blocked(obstacle);
  }

  /** Keeps jobs from asking again for a while, which doubles with each refusal. */
  async remember(ctx: GuildContext, need: Need, code: Code): Promise<Obstacle> {
    const key = keyOf(need, code);
    const now = this.clock.now();
    const pause = sql`least(${FIRST_PAUSE_MS} * 2 ^ least(known.times, 10), ${LONGEST_PAUSE_MS})`;
    const { retryAt } = await ctx.db.one(sql<{ retryAt: Date }>`
      insert into discord_refusals as known (guild_id, key, discord_code, times, retry_at, refused_at)
      values (${ctx.guildId}, ${key}, ${code}, 1, ${this.clock.after(FIRST_PAUSE_MS)}, ${now})
      on conflict (guild_id, key) do update
      set discord_code = excluded.discord_code, refused_at = excluded.refused_at,
        times = known.times + (known.retry_at <= ${now})::integer,
        retry_at = case when known.retry_at > ${now} then known.retry_at
          else ${now}::timestamptz + ${pause} * interval '1 millisecond' end
      returning retry_at`);
    if (key === TWO_FACTOR && (await this.requiresTwoFactor(ctx)))
      await this.breakers.noteLackOfTwoFactor();
    return this.describe(ctx, need, code, retryAt);
  }

  /** After a change of roles or channels, which may have been the cure. */
  async forget({ db }: Context, guildIds: readonly string[], alsoTwoFactor: readonly string[]) {
    await db.run(sql`
      delete from discord_refusals
      where guild_id = any (${idArray(guildIds)}) and key <> ${UPLOADS}
        and (key <> ${TWO_FACTOR} or guild_id = any (${idArray(alsoTwoFactor)}))`);
  }

  private async remembered(ctx: GuildContext, need: Need): Promise<Obstacle | undefined> {
    const permissions = BigInt(need.permissions);
    const isPrivileged = (permissions & NEEDS_TWO_FACTOR) !== 0n;
    const { lacksTwoFactorForMs } = this.breakers;
    if (
      ctx.urgency &&
      isPrivileged &&
      lacksTwoFactorForMs > 0 &&
      (await this.requiresTwoFactor(ctx))
    ) {
      const retryAt = this.clock.after(lacksTwoFactorForMs);
      return this.describe(ctx, need, Code.TwoFactorAuthenticationIsRequired, retryAt);
    }

    const keys = [
      keyOf(need),
      ...(isPrivileged ? [TWO_FACTOR] : []),
      ...(permissions & Can.AttachFiles ? [UPLOADS] : []),
    ];
    const now = this.clock.now();
    // For a job, a refusal of any age holds until its next try is due.
    const since = ctx.urgency ? null : this.clock.after(-MEMBERS_PAUSE_MS);
    const refusal = await ctx.db.maybeOne(
      prepared(sql<{ discordCode: Code; retryAt: Date }>`
        select discord_code, retry_at from discord_refusals
        where guild_id = ${ctx.guildId} and key = any (${keys}::text[])
          and coalesce(refused_at > ${since}::timestamptz, retry_at > ${now})`),
    );
    return refusal && this.describe(ctx, need, refusal.discordCode, refusal.retryAt);
  }

  private async requiresTwoFactor(ctx: GuildContext): Promise<boolean> {
    return (await this.hooks.run(requiresTwoFactor, ctx)).includes(true);
  }

  private async describe(
    ctx: GuildContext,
    need: Need,
    discordCode: Code,
    retryAt: Date,
  ): Promise<Obstacle> {
    const facts = { key: keyOf(need, discordCode), need, discordCode, retryAt };
    if (facts.key === TWO_FACTOR) {
      return {
        ...facts,
        code: 'two_factor_required',
        message:
          "This server requires two-factor authentication for moderation, and the bot's owner has not switched it on.",
        fix: "Ask the bot's operator to switch it on for their Discord account, or lift the requirement in Server Settings → Safety Setup.",
      };
    }
    if (facts.key === UPLOADS) {
      return {
        ...facts,
        code: 'uploads_limited',
        message: 'Discord has limited file uploads in this server.',
        fix: "Only Discord can lift the limit. The server's owner can ask its support.",
      };
    }
    const [subject = 'this server'] = await this.hooks.run(subjectLookup, ctx, need);
    const kind = need.roleId ? 'role' : need.channelId ? 'channel' : 'permission';
    if (discordCode === Code.UnknownChannel || discordCode === Code.UnknownRole) {
      const message = `Discord says that ${subject} no longer exists.`;
      return { ...facts, code: `${kind}_missing`, message, fix: `Pick another ${kind}.` };
    }
    return {
      ...facts,
      code: kind === 'permission' ? 'permission_missing' : `${kind}_forbidden`,
      message: `Discord refused the bot's request about ${subject}.`,
      fix: `Check that the bot has ${namesOf(need)}, and drag the bot's role above the roles that it works with.`,
    };
  }
}
