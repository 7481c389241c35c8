import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import type { z } from 'zod';
import { Clock, MINUTE } from '../../clock.js';
import { newId } from '../../values/ids.js';
import { expired } from '../interactions/component.js';
import type { MemberContext } from '../interactions/member-context.js';

const LIFETIME_MS = 30 * MINUTE;

/** One person's unfinished work, kept in the database for half an hour after they last touch it. */
@Injectable()
export class DraftsService {
  constructor(private readonly clock: Clock) {}

  async create({ db, guildId, userId }: MemberContext, data: unknown): Promise<string> {
    const id = newId();
    await db.run(sql`
      insert into interaction_drafts (guild_id, id, user_id, data, expires_at)
      values (${guildId}, ${id}, ${userId}, ${JSON.stringify(data)}::jsonb, ${this.clock.after(LIFETIME_MS)})`);
    return id;
  }

  /** In a transaction it also locks the draft, so that two quick presses take turns. */
  async read<Data>(ctx: MemberContext, id: string, schema: z.ZodType<Data>): Promise<Data> {
    const row = await ctx.db.maybeOne(sql<{ data: unknown }>`
      update interaction_drafts set expires_at = ${this.clock.after(LIFETIME_MS)}
      where ${own(ctx, id)} and expires_at > ${this.clock.now()}
      returning data`);
    const parsed = row && schema.safeParse(row.data);
    if (!parsed?.success)
      throw expired('This is finished, or was left for too long. Run the command again.');
    return parsed.data;
  }

  async write(ctx: MemberContext, id: string, data: unknown): Promise<void> {
    await ctx.db.run(
      sql`update interaction_drafts set data = ${JSON.stringify(data)}::jsonb where ${own(ctx, id)}`,
    );
  }

  async discard(ctx: MemberContext, id: string): Promise<void> {
    await ctx.db.run(sql`delete from interaction_drafts where ${own(ctx, id)}`);
  }
}

function own({ guildId, userId }: MemberContext, id: string) {
  return sql`guild_id = ${guildId} and id = ${id} and user_id = ${userId}`;
}
