import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import {
  type Access,
  accessOf,
  Clock,
  type GuildContext,
  hasAccess,
  isOutage,
  isRejection,
  isTimedOut,
  memberAccessLookup,
  On,
  SECOND,
  type Standing,
  StandingsService,
  timeoutLookup,
} from '../../../platform/index.js';
import { GuildDirectoryService, MemberSyncService } from '../../core/guilds/index.js';

const TRUSTED_FOR_MS = 45 * SECOND;

/**
 * What a signed-in person is in a guild. The gateway tells of a lost role at once, but only with
 * the members intent and while it is connected, so Discord is also asked every 45 seconds.
 */
@Injectable()
export class MemberAccessService {
  private readonly checks = new LRUCache<string, { at: number; done: Promise<unknown> }>({
    max: 10_000,
  });

  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly sync: MemberSyncService,
    private readonly standings: StandingsService,
    private readonly clock: Clock,
  ) {}

  @On(memberAccessLookup)
  async current(ctx: GuildContext, userId: string): Promise<Access | undefined> {
    const standing = (await this.standings.many(ctx, [ctx.guildId])).get(ctx.guildId);
    if (!standing?.tenant.active) return undefined;

    const known = await this.stored(ctx, standing, userId);
    const isComplete = await this.sync.isComplete(ctx);
    if (isComplete && !hasAccess(known ?? 'member', 'admin')) return known;
    try {
      await this.check(ctx, userId);
    } catch (error) {
      if (isRejection(error)) return undefined;
      if (!isComplete || !isOutage(error)) throw error;
    }
    return this.stored(ctx, standing, userId);
  }

  @On(timeoutLookup)
  async isTimedOut(ctx: GuildContext, userId: string, access: Access): Promise<boolean> {
    const member = await this.directory.member(ctx, userId);
    return isTimedOut(member?.timedOutUntil, access, this.clock.now());
  }

  /** As the directory has it, without asking Discord. */
  async stored(ctx: GuildContext, standing: Standing, userId: string): Promise<Access | undefined> {
    const member = await this.directory.member(ctx, userId);
    if (!member || member.leftAt) return undefined;
    const authority = await this.directory.authorityOf(ctx, userId, member.roleIds);
    const permissions = String(authority.permissions());
    return accessOf({ permissions, roles: member.roleIds }, standing);
  }

  /** A page's simultaneous requests share one call. */
  private check(ctx: GuildContext, userId: string): Promise<unknown> {
    const key = `${ctx.guildId}:${userId}`;
    const now = this.clock.millis();
    const last = this.checks.get(key);
    if (last && now - last.at < TRUSTED_FOR_MS) return last.done;

    const done = this.sync.refresh(ctx, userId);
    this.checks.set(key, { at: now, done });
    return done;
  }
}
