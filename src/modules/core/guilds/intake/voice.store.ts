import { sql } from 'kysely';
import { type Db, idArray, rowsOf, type ShardEvent } from '../../../../platform/index.js';
import { onShard } from './layout.store.js';
import { memberKeys } from './member.store.js';
import { type Occupant, VoiceTracker } from './voice-tracker.js';

/** A tracker with everyone who is in voice in these guilds or on these shards. */
export async function loadVoice(
  db: Db,
  guildIds: Iterable<string>,
  shards: readonly ShardEvent[],
): Promise<VoiceTracker> {
  const distinctShards = new Map(
    shards.map((shard) => [`${shard.shardId}/${shard.shardCount}`, shard]),
  );
  const conditions = [
    sql`guild_id = any (${idArray(guildIds)})`,
    ...[...distinctShards.values()].map(onShard),
  ];
  const occupants = await db.rows(sql<Occupant>`
    select guild_id, user_id, channel_id, is_muted, is_deafened, is_streaming,
      millis_of(counted_until) as counted_until,
      coalesce(is_bot, false) as is_bot, coalesce(is_boosting, false) as is_boosting,
      coalesce(role_ids, '{}') as role_ids
    from voice_states left join members using (guild_id, user_id)
    where ${sql.join(conditions, sql` or `)}`);
  return new VoiceTracker(occupants);
}

export async function saveVoice(db: Db, tracker: VoiceTracker): Promise<void> {
  const changes = tracker.changes.values();
  const gone = changes.filter(({ occupant }) => !occupant);
  const present = changes.flatMap(({ occupant }) => occupant ?? []);

  if (gone.length > 0) {
    await db.run(sql`
      delete from voice_states
      where (guild_id, user_id) in (select * from ${rowsOf('gone', gone, memberKeys)})`);
  }
  if (present.length === 0) return;
  const rows = rowsOf('present', present, {
    ...memberKeys,
    channel_id: ['bigint', ({ channelId }) => channelId],
    is_muted: ['boolean', ({ isMuted }) => isMuted],
    is_deafened: ['boolean', ({ isDeafened }) => isDeafened],
    is_streaming: ['boolean', ({ isStreaming }) => isStreaming],
    until: ['bigint', ({ countedUntil }) => countedUntil],
  });
  await db.run(sql`
    insert into voice_states (guild_id, user_id, channel_id, is_muted, is_deafened, is_streaming, counted_until)
    select guild_id, user_id, channel_id, is_muted, is_deafened, is_streaming, instant_of(until)
    from ${rows}
    on conflict (guild_id, user_id) do update
    set channel_id = excluded.channel_id, is_muted = excluded.is_muted,
      is_deafened = excluded.is_deafened, is_streaming = excluded.is_streaming,
      counted_until = excluded.counted_until`);
}

/** The AFK channels of these guilds. */
export async function afkChannels(db: Db, guildIds: Iterable<string>): Promise<Set<string>> {
  const rows = await db.rows(sql<{ afkChannelId: string }>`
    select afk_channel_id from guilds
    where guild_id = any (${idArray(guildIds)}) and afk_channel_id is not null`);
  return new Set(rows.map(({ afkChannelId }) => afkChannelId));
}
