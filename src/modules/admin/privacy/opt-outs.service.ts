import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  Clock,
  type Context,
  type GuildContext,
  inTransaction,
  On,
  StandingsService,
  untrackedLookup,
} from '../../../platform/index.js';
import type { MemberKey } from '../../core/guilds/index.js';
import { OptOut } from './opt-out.entities.js';

/** Who has opted out. The list is part of a guild's cached standing, so a message costs no query. */
@Injectable()
export class OptOutsService {
  constructor(
    private readonly standings: StandingsService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
  ) {}

  async isTracked({ db, guildId }: GuildContext, userId: string): Promise<boolean> {
    return (await db.em.count(OptOut, { guildId, userId })) === 0;
  }

  set(ctx: GuildContext, userId: string, isTracked: boolean): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const { db, guildId, actor } = tx;
      const changed = isTracked
        ? await db.em.nativeDelete(OptOut, { guildId, userId })
        : await db.run(sql`
            insert into tracking_opt_outs (guild_id, user_id, created_at)
            values (${guildId}, ${userId}, ${this.clock.now()}) on conflict do nothing`);
      if (changed === 0) return;

      await this.standings.changed(tx, [guildId]);
      // A member's own choice is not the admins' business.
      if (actor.id === userId) return;
      await this.audit.record(tx, 'tracking.changed', { user_id: userId, tracked: isTracked });
    });
  }

  @On(untrackedLookup)
  untracked({ db }: Context, guildIds: string[]): Promise<MemberKey[]> {
    return db.em.find(OptOut, { guildId: guildIds });
  }
}
