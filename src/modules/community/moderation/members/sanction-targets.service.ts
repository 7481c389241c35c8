import { Injectable } from '@nestjs/common';
import {
  type APIGuildMember,
  type APIUser,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import {
  Clock,
  DiscordApplicationService,
  type GuildContext,
  GuildRestClient,
  isRejection,
  notFound,
  storable,
} from '../../../../platform/index.js';
import {
  type Authority,
  GuildDirectoryService,
  MemberSyncService,
  notAMember,
  refuseRejection,
} from '../../../core/guilds/index.js';
import { CasesService } from '../cases/cases.service.js';
import { protectedMember } from '../moderation.errors.js';

export interface Target {
  readonly userId: string;
  readonly userName: string;
  /** Missing for someone who is not in the guild. */
  readonly member?: APIGuildMember;
  readonly authority: Authority;
  /** When Discord was asked. */
  readonly askedAt: Date;
}

export function presentIn({ member, userName }: Target): APIGuildMember {
  if (!member) throw notAMember(`${userName} is not in this server.`);
  return member;
}

/** The people whom moderators act on, as Discord has them now. */
@Injectable()
export class SanctionTargetsService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly directory: GuildDirectoryService,
    private readonly application: DiscordApplicationService,
    private readonly sync: MemberSyncService,
    private readonly cases: CasesService,
    private readonly clock: Clock,
  ) {}

  async member(ctx: GuildContext, userId: string): Promise<APIGuildMember | undefined> {
    try {
      return await this.rest.get<APIGuildMember>(ctx, Routes.guildMember(ctx.guildId, userId), {
        headers: { 'cache-control': 'no-cache' },
      });
    } catch (error) {
      if (isRejection(error, Code.UnknownMember, Code.UnknownUser)) return undefined;
      throw error;
    }
  }

  async find(ctx: GuildContext, userId: string): Promise<Target> {
    const askedAt = this.clock.now();
    const member = await this.member(ctx, userId).catch(refuseRejection);
    return {
      userId,
      askedAt,
      userName: storable((member?.user ?? (await this.user(ctx, userId))).username),
      member,
      authority: await this.directory.authorityOf(ctx, userId, member?.roles ?? []),
    };
  }

  /** Refuses the actor, the owner, the bot, and anyone who is not below the actor. */
  async below(ctx: GuildContext, userId: string): Promise<Target> {
    if (ctx.actor.type === 'member' && ctx.actor.id === userId)
      throw protectedMember('You cannot do this to yourself.');
    if (userId === this.application.botUserId)
      throw protectedMember('You cannot do this to the bot.');
    if (userId === (await this.directory.guild(ctx)).ownerId)
      throw protectedMember("You cannot do this to the server's owner.");

    const target = await this.find(ctx, userId);
    const actor = await this.directory.actorAuthority(ctx);
    if (target.member && actor && !actor.outranks(target.authority))
      throw protectedMember(`The highest role of ${target.userName} is not below your own.`);
    return target;
  }

  /** Someone who has left passes. So does anyone, where the directory may not know everyone. */
  async assertWasMember(ctx: GuildContext, { userId, userName, member }: Target): Promise<void> {
    const isKnown =
      member !== undefined ||
      (await this.directory.member(ctx, userId)) !== null ||
      (await this.cases.count(ctx, { userId })) > 0;
    if (!isKnown && (await this.sync.isComplete(ctx)))
      throw notAMember(`${userName} is not in this server, and is not known to have been.`);
  }

  /** Asks Discord again only if one of their cases has changed since it was asked. */
  async current(ctx: GuildContext, target: Target): Promise<APIGuildMember | undefined> {
    const isOutdated = await this.cases.hasChangedSince(ctx, target.userId, target.askedAt);
    return isOutdated ? this.member(ctx, target.userId) : target.member;
  }

  private user(ctx: GuildContext, userId: string): Promise<APIUser> {
    return this.rest.get<APIUser>(ctx, Routes.user(userId)).catch((error: unknown) => {
      if (isRejection(error, Code.UnknownUser)) throw notFound(`Discord has no user ${userId}.`);
      return refuseRejection(error);
    });
  }
}
