import { Injectable } from '@nestjs/common';
import {
  accessOf,
  type GuildContext,
  hasAccess,
  isRejection,
  Standings,
} from '../../platform/index.js';
import { Directory, MemberSync, RankService } from '../guilds/index.js';

/** A bulk role change can run for days, so its starter must stay able to start it. */
@Injectable()
export class StarterCheckService {
  constructor(
    private readonly directory: Directory,
    private readonly sync: MemberSync,
    private readonly standings: Standings,
    private readonly rank: RankService,
  ) {}

  /** Discord is asked only before a no, since the directory may lag behind a promotion. */
  async mayGoOn(ctx: GuildContext, starterId: string, roleId: string): Promise<boolean> {
    if (await this.isEntitled(ctx, starterId, roleId)) return true;
    await this.sync.refresh(ctx, starterId).catch((error: unknown) => {
      if (!isRejection(error)) throw error;
    });
    return this.isEntitled(ctx, starterId, roleId);
  }

  private async isEntitled(ctx: GuildContext, userId: string, roleId: string): Promise<boolean> {
    const member = await this.directory.member(ctx, userId);
    if (!member || member.leftAt) return false;
    const authority = await this.directory.authorityOf(ctx, userId, member.roleIds);
    const held = { permissions: String(authority.permissions()), roles: member.roleIds };
    if (!hasAccess(accessOf(held, await this.standings.of(ctx)), 'admin')) return false;
    const asStarter: GuildContext = { ...ctx, actor: { type: 'member', id: userId } };
    return (await this.rank.barred(asStarter, [roleId])).length === 0;
  }
}
