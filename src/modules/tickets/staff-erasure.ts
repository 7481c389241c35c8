import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { type GuildContext, memberErasing, On } from '../../platform/index.js';

/** Takes a member off the tickets of others that they claimed or closed. */
@Injectable()
export class StaffErasure {
  @On(memberErasing)
  async erase({ db, guildId }: GuildContext, userId: string): Promise<void> {
    await db.run(sql`
      update tickets
      set claimed_by = nullif(claimed_by, ${userId}), closed_by = nullif(closed_by, ${userId})
      where guild_id = ${guildId} and ${userId} in (claimed_by, closed_by)`);
  }
}
