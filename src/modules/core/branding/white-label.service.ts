import { Injectable } from '@nestjs/common';
import { Routes } from 'discord-api-types/v10';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  AuditTrailService,
  Blocked,
  defineJob,
  Every,
  type GuildContext,
  GuildRestClient,
  Handles,
  HOUR,
  includesTier,
  inTransaction,
  isRejection,
  On,
  onBehalfOf,
  OutboxService,
  ProblemsService,
  StandingsService,
  type SystemContext,
  withEffect,
} from '../../../platform/index.js';
import { guildJoined } from '../guilds/index.js';
import { licenseChanged, type TierChange } from '../licensing/index.js';
import { BotProfile } from './bot-profile.entities.js';
import { brandingFeature, isWhiteLabelled } from './branding.feature.js';
import { toDataUri } from './picture.js';

export const MAX_NICKNAME = 32;
export const MAX_BIO = 190;

/** Each part, with Discord's name for it. */
const FIELDS = { nickname: 'nick', bio: 'bio', avatar: 'avatar', banner: 'banner' } as const;
const PARTS = ['nickname', 'bio', 'avatar', 'banner'] as const;
const PROBLEM = 'branding:profile';

/** A part that is left out stays as it is, and null clears it. */
export interface ProfileChange {
  readonly nickname?: string | null | undefined;
  readonly bio?: string | null | undefined;
  readonly avatar?: Buffer | null | undefined;
  readonly banner?: Buffer | null | undefined;
}

const showProfile = defineJob({
  name: 'branding.show-profile',
  title: "Changing the bot's profile",
  payload: z.object({}),
});

/** The bot's member profile in one guild. It is kept through a lapse, and only taken off show. */
@Injectable()
export class WhiteLabelService {
  constructor(
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
    private readonly rest: GuildRestClient,
    private readonly problems: ProblemsService,
    private readonly audit: AuditTrailService,
  ) {}

  profile({ db, guildId }: GuildContext): Promise<BotProfile | null> {
    return db.em.findOne(BotProfile, { guildId });
  }

  async change(ctx: GuildContext, { nickname, bio, avatar, banner }: ProfileChange): Promise<void> {
    const values = {
      nickname,
      bio,
      avatar: avatar && toDataUri('avatar', avatar),
      banner: banner && toDataUri('banner', banner),
    };
    const parts = PARTS.filter((part) => values[part] !== undefined);
    if (parts.length === 0) return;

    await inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      await db.run(sql`
        insert into bot_profiles (guild_id, shown) values (${guildId}, '{}') on conflict do nothing`);
      const changes = Object.fromEntries(parts.map((part) => [part, values[part]]));
      await db.em.nativeUpdate(BotProfile, { guildId }, changes);
      await this.audit.record(tx, 'branding.updated', { parts });
      await this.refresh(tx);
    });
  }

  @On(licenseChanged)
  async followTier(tx: GuildContext, { from, to }: TierChange): Promise<void> {
    const { tier } = brandingFeature;
    if (includesTier(from, tier) !== includesTier(to, tier)) await this.refresh(tx);
  }

  /** Discord forgets a member's profile when they leave. */
  @On(guildJoined)
  async refresh(tx: GuildContext): Promise<void> {
    if ((await tx.db.em.count(BotProfile, { guildId: tx.guildId })) === 0) return;
    await this.outbox.add(tx, showProfile, {}, { key: 'profile', keepWaiting: true });
  }

  /** A new default tier changes guilds' tiers without an event. */
  @Every(HOUR, 'branding.follow-default-tier')
  async followDefaultTier(ctx: SystemContext): Promise<void> {
    const profiles = await ctx.db.rows(sql<{ guildId: string; isShown: boolean }>`
      select guild_id, shown <> '{}' as is_shown from bot_profiles
      where num_nonnulls(nickname, bio, avatar, banner) > 0`);
    const standings = await this.standings.many(
      ctx,
      profiles.map(({ guildId }) => guildId),
    );
    for (const { guildId, isShown } of profiles) {
      const standing = standings.get(guildId);
      if (!standing?.tenant.active || isWhiteLabelled(standing) === isShown) continue;
      await this.refresh(onBehalfOf(ctx, guildId));
    }
  }

  @Handles(showProfile)
  async show(ctx: GuildContext): Promise<void> {
    const profile = await this.profile(ctx);
    const standing = await this.standings.of(ctx);
    if (!profile || !standing.tenant.active) return;

    const wanted = PARTS.filter((part) => isWhiteLabelled(standing) && profile[part]);
    const touched = PARTS.filter((part) => wanted.includes(part) || profile.shown.includes(part));
    if (touched.length === 0) return this.problems.resolve(ctx, PROBLEM);
    const body = Object.fromEntries(
      touched.map((part) => [FIELDS[part], wanted.includes(part) ? profile[part] : null]),
    );
    const remember = (shown: string[]) =>
      ctx.db.em.nativeUpdate(BotProfile, { guildId: ctx.guildId }, { shown });

    await remember(touched);
    try {
      await this.rest.patch(ctx, Routes.guildMember(ctx.guildId, '@me'), { body });
    } catch (error) {
      if (!isRejection(error)) throw error;
      await remember(profile.shown);
      if (error instanceof Blocked)
        withEffect("The bot's own profile could not be set.", 'profile_refused')(error);
      return this.problems.raise(ctx, {
        key: PROBLEM,
        code: 'profile_refused',
        message: `Discord refused the bot's profile: ${error.message}.`,
        fix: 'Run /branding set again, with another picture or text.',
      });
    }
    await remember(wanted);
    await this.problems.resolve(ctx, PROBLEM);
  }
}
