import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { type GuildContext, memberErasing, On, OutboxService } from '../../../platform/index.js';
import { syncAccess } from './ticket-jobs.js';

/** Takes a member off the tickets of others that they claimed, closed or were added to. */
@Injectable()
export class StaffErasureService {
  constructor(private readonly outbox: OutboxService) {}

  @On(memberErasing)
  async erase(tx: GuildContext, userId: string): Promise<void> {
    const { db, guildId } = tx;
    await db.run(sql`
      update tickets
      set claimed_by = nullif(claimed_by, ${userId}), closed_by = nullif(closed_by, ${userId})
      where guild_id = ${guildId} and ${userId} in (claimed_by, closed_by)`);
    const joined = await db.rows(sql<{ id: string; hasChannel: boolean }>`
      update tickets set member_ids = array_remove(member_ids, ${userId}::bigint)
      where guild_id = ${guildId} and ${userId}::bigint = any (member_ids)
      returning id, channel_deleted_at is null as has_channel`);
    // With no record of them, the staff could not remove them, so their access goes too.
    await this.outbox.addMany(
      tx,
      syncAccess,
      joined
        .filter(({ hasChannel }) => hasChannel)
        .map(({ id }) => ({ payload: { ticketId: id, targetIds: [userId] } })),
    );
  }
}
