import { ChannelType } from 'discord-api-types/v10';
import { type RawBuilder, sql } from 'kysely';
import { type Db, idArray, rowsOf } from '../../../../platform/index.js';
import type { LayoutChanges } from './layout-changes.js';

const THREADS = [
  ChannelType.AnnouncementThread,
  ChannelType.PublicThread,
  ChannelType.PrivateThread,
];

export function onShard({
  shardId,
  shardCount,
}: {
  shardId: number;
  shardCount: number;
}): RawBuilder<boolean> {
  return sql`(guild_id >> 22) % ${shardCount} = ${shardId}`;
}

function idsOf(rows: readonly { guildId: string }[]): string[] {
  return rows.map(({ guildId }) => guildId);
}

/** The active guilds of a shard that its new session does not list. */
export async function missingGuilds(
  db: Db,
  ready: { shardId: number; shardCount: number; guildIds: readonly string[] },
): Promise<string[]> {
  const missing = await db.rows(sql<{ guildId: string }>`
    select guild_id from guilds where left_at is null and ${onShard(ready)}
    except select unnest(${idArray(ready.guildIds)})`);
  return idsOf(missing);
}

/** Writes the guilds' own rows, and names those that the bot has just joined or left. */
export async function saveGuilds(
  db: Db,
  all: readonly LayoutChanges[],
  now: Date,
): Promise<{ joined: string[]; left: string[] }> {
  const changed = all.filter(({ info, presence }) => info ?? presence);
  if (changed.length === 0) return { joined: [], left: [] };

  const activeRows = await db.rows(sql<{ guildId: string }>`
    select guild_id from guilds where guild_id = any (${idArray(idsOf(changed))}) and left_at is null`);
  const active = new Set(idsOf(activeRows));

  const described = rowsOf(
    'described',
    changed.filter(({ info }) => info),
    {
      guild_id: ['bigint', ({ guildId }) => guildId],
      name: ['text', ({ info }) => info?.name],
      icon: ['text', ({ info }) => info?.icon],
      owner_id: ['bigint', ({ info }) => info?.ownerId],
      afk_channel_id: ['bigint', ({ info }) => info?.afkChannelId],
      system_channel_id: ['bigint', ({ info }) => info?.systemChannelId],
      has_server_tag: ['boolean', ({ info }) => info?.hasServerTag],
      requires_two_factor: ['boolean', ({ info }) => info?.requiresTwoFactor],
    },
  );
  await db.run(sql`
    insert into guilds (guild_id, name, icon, owner_id, afk_channel_id, system_channel_id, has_server_tag,
      requires_two_factor, is_available, joined_at)
    select described.*, true, ${now} from ${described}
    on conflict (guild_id) do update
    set name = excluded.name, icon = excluded.icon, owner_id = excluded.owner_id,
      afk_channel_id = excluded.afk_channel_id, system_channel_id = excluded.system_channel_id,
      has_server_tag = excluded.has_server_tag, requires_two_factor = excluded.requires_two_factor`);

  const present = rowsOf(
    'present',
    changed.filter(({ presence }) => presence),
    {
      guild_id: ['bigint', ({ guildId }) => guildId],
      presence: ['text', ({ presence }) => presence],
    },
  );
  await db.run(sql`
    update guilds
    set is_available = presence = 'available',
      left_at = case presence
        when 'available' then null when 'left' then coalesce(left_at, ${now}) else left_at end
    from ${present} where guilds.guild_id = present.guild_id`);

  return {
    joined: idsOf(
      changed.filter(({ guildId, presence }) => presence === 'available' && !active.has(guildId)),
    ),
    left: idsOf(
      changed.filter(({ guildId, presence }) => presence === 'left' && active.has(guildId)),
    ),
  };
}

function entriesOf<Item>(
  all: readonly LayoutChanges[],
  pick: (changes: LayoutChanges) => Map<string, Item | null>,
) {
  const entries = all.flatMap((changes) =>
    [...pick(changes)].map(([id, item]) => ({ guildId: changes.guildId, id, item })),
  );
  const keys = {
    guild_id: ['bigint', ({ guildId }: { guildId: string }) => guildId],
    id: ['bigint', ({ id }: { id: string }) => id],
  } as const;
  const snapshots = idArray(idsOf(all.filter(({ isSnapshot }) => isSnapshot)));
  return {
    isEmpty: entries.length === 0,
    keys,
    saved: entries.filter(({ item }) => item),
    deleted: sql`(guild_id, id) in (select * from ${rowsOf(
      'deleted',
      entries.filter(({ item }) => !item),
      keys,
    )})`,
    unlisted: sql`guild_id = any (${snapshots}) and id <> all (${idArray(entries.map(({ id }) => id))})`,
  };
}

interface ChangedChannel {
  readonly guildId: string;
  readonly id: string;
  readonly type: number;
}

export async function saveChannels(
  db: Db,
  all: readonly LayoutChanges[],
  now: Date,
): Promise<void> {
  const { isEmpty, keys, saved, deleted, unlisted } = entriesOf(all, ({ channels }) => channels);
  if (isEmpty) return;

  const rows = rowsOf('saved', saved, {
    ...keys,
    type: ['integer', ({ item }) => item?.type],
    name: ['text', ({ item }) => item?.name],
    parent_id: ['bigint', ({ item }) => item?.parentId],
    position: ['integer', ({ item }) => item?.position],
    overwrites: ['text', ({ item }) => JSON.stringify(item?.overwrites)],
    is_hidden: ['boolean', ({ item }) => item?.isHidden],
    is_archived: ['boolean', ({ item }) => item?.isArchived],
    is_locked: ['boolean', ({ item }) => item?.isLocked],
  });
  await db.run(sql`
    insert into channels (guild_id, id, type, name, parent_id, position, overwrites,
      is_hidden, is_archived, is_locked, is_deleted, archived_at)
    select guild_id, id, type, name, parent_id, position, overwrites::jsonb,
      is_hidden, is_archived, is_locked, false, case when is_archived then ${now}::timestamptz end
    from ${rows}
    on conflict (guild_id, id) do update
    set type = excluded.type, parent_id = excluded.parent_id, position = excluded.position,
      overwrites = excluded.overwrites, is_hidden = excluded.is_hidden, is_deleted = false,
      deleted_at = null, is_archived = excluded.is_archived, is_locked = excluded.is_locked,
      archived_at = case when excluded.is_archived then coalesce(channels.archived_at, ${now}) end,
      name = case when excluded.is_hidden then channels.name else excluded.name end`);
  const told = await db.rows(sql<ChangedChannel>`
    update channels set is_deleted = true, deleted_at = coalesce(deleted_at, ${now})
    where ${deleted} returning guild_id, id, type`);
  // A snapshot lists no archived thread, so a missing thread is taken to be archived.
  const missing = await db.rows(sql<ChangedChannel>`
    update channels set is_archived = type = any (${THREADS}), is_deleted = type <> all (${THREADS}),
      deleted_at = case when type = any (${THREADS}) then deleted_at else ${now} end,
      archived_at = case when type = any (${THREADS}) then ${now}::timestamptz end
    where ${unlisted} and not is_deleted and not is_archived returning guild_id, id, type`);

  // Threads go with their channel, and Discord sends no event for them.
  const parents = [...told, ...missing].filter(({ type }) => !THREADS.includes(type));
  if (parents.length === 0) return;
  await db.run(sql`
    update channels set deleted_at = ${now}
    where (guild_id, parent_id) in (select * from ${rowsOf('parents', parents, keys)})
      and type = any (${THREADS}) and deleted_at is null`);
}

export async function saveRoles(db: Db, all: readonly LayoutChanges[], now: Date): Promise<void> {
  const { isEmpty, keys, saved, deleted, unlisted } = entriesOf(all, ({ roles }) => roles);
  if (isEmpty) return;

  const rows = rowsOf('saved', saved, {
    ...keys,
    name: ['text', ({ item }) => item?.name],
    position: ['integer', ({ item }) => item?.position],
    permissions: ['text', ({ item }) => item?.permissions],
    is_managed: ['boolean', ({ item }) => item?.isManaged],
  });
  await db.run(sql`
    insert into roles (guild_id, id, name, position, permissions, is_managed)
    select * from ${rows}
    on conflict (guild_id, id) do update
    set name = excluded.name, position = excluded.position,
      permissions = excluded.permissions, is_managed = excluded.is_managed`);
  for (const isGone of [deleted, unlisted]) {
    await db.run(sql`
      with gone as (delete from roles where ${isGone} returning guild_id, id, name)
      insert into deleted_roles (guild_id, id, name, deleted_at) select *, ${now} from gone
      on conflict do nothing`);
  }
}

/** Each channel with its parent and category. An unknown channel is left out. */
export async function channelPaths(
  db: Db,
  guildByChannel: ReadonlyMap<string, string>,
): Promise<Map<string, string[]>> {
  if (guildByChannel.size === 0) return new Map();
  const wanted = rowsOf('wanted', [...guildByChannel], {
    id: ['bigint', ([channelId]) => channelId],
    guild_id: ['bigint', ([, guildId]) => guildId],
  });
  const rows = await db.rows(sql<{ id: string; parentId: string; categoryId: string | null }>`
    select channel.id, channel.parent_id, parent.parent_id as category_id
    from ${wanted}
    join channels channel using (guild_id, id)
    left join channels parent on parent.guild_id = channel.guild_id and parent.id = channel.parent_id
    where channel.parent_id is not null`);
  return new Map(
    rows.map(({ id, parentId, categoryId }) => [
      id,
      categoryId ? [id, parentId, categoryId] : [id, parentId],
    ]),
  );
}
