import { Injectable } from '@nestjs/common';
import {
  accessOf,
  type GuildContext,
  hasAccess,
  isRejection,
  StandingsService,
} from '../../../platform/index.js';
import { GuildDirectoryService } from './guild-directory.service.js';
import { MemberSyncService } from './member-sync.service.js';
import { RankService } from './rank.service.js';

/** For work that goes on long after an admin asked for it. */
@Injectable()
export class AdminCheckService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly sync: MemberSyncService,
    private readonly standings: StandingsService,
    private readonly rank: RankService,
  ) {}

  /**
   * Whether they are still an admin, and may hand out these roles. Discord is asked only before a
   * no, since the directory may lag behind a promotion.
   */
  async isStillAdmin(ctx: GuildContext, userId: string, roleIds: string[] = []): Promise<boolean> {
    if (await this.isEntitled(ctx, userId, roleIds)) return true;
    await this.sync.refresh(ctx, userId).catch((error: unknown) => {
      if (!isRejection(error)) throw error;
    });
    return this.isEntitled(ctx, userId, roleIds);
  }

  private async isEntitled(ctx: GuildContext, userId: string, roleIds: string[]): Promise<boolean> {
    const member = await this.directory.member(ctx, userId);
    if (!member || member.leftAt) return false;
    const authority = await this.directory.authorityOf(ctx, userId, member.roleIds);
    const held = { permissions: String(authority.permissions()), roles: member.roleIds };
    if (!hasAccess(accessOf(held, await this.standings.of(ctx)), 'admin')) return false;
    const asThem: GuildContext = { ...ctx, actor: { type: 'member', id: userId } };
    return (await this.rank.barred(asThem, roleIds)).length === 0;
  }
}
