import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  type Db,
  DiscordApplicationService,
  type GuildEvent,
  HooksService,
  idArray,
  MEMBER_REQUESTS_CHANGED,
  rowsOf,
  type ShardEvent,
  SignalsService,
  type SystemContext,
} from '../../../../platform/index.js';
import { memberListNeededBy } from '../activity.js';
import { onShard } from '../intake/layout.store.js';
import { WHOLE_LIST } from './requests.entities.js';

async function outdate(db: Db, which: ReturnType<typeof onShard>): Promise<void> {
  await db.run(
    sql`update guilds set members_synced_at = null where ${which} and members_synced_at is not null`,
  );
  await db.run(sql`delete from member_requests where ${which} and subject = ${WHOLE_LIST}`);
}

/** A new session or an outage hides who came and went, so the list must be read again after it. */
@Injectable()
export class ListRequestsService {
  constructor(
    private readonly application: DiscordApplicationService,
    private readonly hooks: HooksService,
    private readonly signals: SignalsService,
    private readonly clock: Clock,
  ) {}

  outdateShard({ db }: SystemContext, shard: ShardEvent): Promise<void> {
    return outdate(db, onShard(shard));
  }

  /** Call it once the guilds' rows are written. `joined` are those that have just added the bot. */
  async renew(
    tx: SystemContext,
    events: readonly GuildEvent[],
    joined: readonly string[],
  ): Promise<void> {
    const sizes = new Map<string, number | undefined>();
    for (const event of events) {
      if (event.kind === 'guild_available') sizes.set(event.guildId, event.guild.memberCount);
      else if (event.kind === 'guild_outage' || event.kind === 'guild_left')
        sizes.set(event.guildId, undefined);
    }
    if (sizes.size === 0) return;
    await outdate(tx.db, sql`guild_id = any (${idArray(sizes.keys())})`);

    const available = [...sizes.keys()].filter((guildId) => sizes.get(guildId) !== undefined);
    if (available.length === 0) return;
    const now = this.clock.millis();
    const neededBy = new Map(joined.map((guildId) => [guildId, now]));
    for (const { guildId, at } of (await this.hooks.run(memberListNeededBy, tx, available)).flat())
      neededBy.set(guildId, Math.min(at, neededBy.get(guildId) ?? at));

    const rows = rowsOf('available', available, {
      guild_id: ['bigint', (guildId) => guildId],
      size: ['integer', (guildId) => sizes.get(guildId)],
      needed_by: ['bigint', (guildId) => neededBy.get(guildId) ?? now],
    });
    await tx.db.run(
      sql`update guilds set member_count = size from ${rows} where guilds.guild_id = available.guild_id`,
    );
    if (!this.application.hasMembersIntent) return;
    await tx.db.run(sql`
      insert into member_requests
        (guild_id, subject, part, user_ids, size, is_urgent, needed_by, created_at, due_at, changed_ids)
      select guild_id, ${WHOLE_LIST}, 0, '{}', size, false, instant_of(needed_by),
        instant_of(${now}), instant_of(${now}), '{}'
      from ${rows}`);
    await this.signals.send(tx.db, MEMBER_REQUESTS_CHANGED, ['']);
  }
}
