import { Injectable } from '@nestjs/common';
import type { GuildContext } from '../../../platform/index.js';
import {
  GuildDirectoryService,
  MemberChecksService,
  MemberSyncService,
  notAMember,
} from '../../core/guilds/index.js';

/** Whether someone who is named for a ticket is in the server. */
@Injectable()
export class MembershipService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly sync: MemberSyncService,
    private readonly checks: MemberChecksService,
  ) {}

  /** `isDoubted` asks Discord also about someone whom a complete list has. */
  async assertMember(ctx: GuildContext, userId: string, isDoubted = false): Promise<void> {
    const known = await this.directory.member(ctx, userId);
    const isListed = !isDoubted && known && !known.leftAt && (await this.sync.isComplete(ctx));
    const isMember = isListed || (await this.isMemberNow(ctx, userId));
    await this.directory.assertPerson(ctx, userId);
    if (!isMember) throw notAMember('That person is not in this server.');
  }

  /** By Discord's word, or the directory's if Discord does not answer. */
  async isMemberNow(ctx: GuildContext, userId: string): Promise<boolean> {
    await this.checks.askAboutEach(ctx, { userIds: [userId], needed: 1 });
    const member = await this.directory.member(ctx, userId);
    return member !== null && !member.leftAt;
  }
}
