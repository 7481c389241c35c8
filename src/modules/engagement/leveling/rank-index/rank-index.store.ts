import { type RawBuilder, sql } from 'kysely';
import type { GuildContext, Slice } from '../../../../platform/index.js';
import { MEMBERS } from '../../../core/guilds/index.js';

const RUNG = 500;
/** The first rung's key, which comes before every place. */
const TOP = Number.MIN_SAFE_INTEGER;

export async function addFirstRung({ db, guildId }: GuildContext): Promise<void> {
  await db.run(sql`
    insert into xp_ladder_rungs (guild_id, minus_xp, user_id, size) values (${guildId}, ${TOP}, 0, 0)
    on conflict do nothing`);
}

/** Takes up to this many moves, and puts their members where they now belong. */
export async function applyMoves(tx: GuildContext, limit: number): Promise<void> {
  await place(
    tx,
    sql`taken as (
      delete from xp_ladder_moves where ctid = any (array(
        select ctid from xp_ladder_moves where guild_id = ${tx.guildId} limit ${limit}))
      returning user_id),
    wanted as materialized (
      select user_id, (
        select -(text_xp + voice_xp) from member_xp own
        where own.guild_id = ${tx.guildId} and own.user_id = taken.user_id
          and text_xp + voice_xp > 0 and not is_opted_out
          and (select left_at from ${MEMBERS} members where (guild_id, user_id) = (own.guild_id, own.user_id)) is null
      ) as minus_xp
      from taken group by user_id)`,
  );
}

/** Leaves no trace of the member: a rung that began at them joins the one above. */
export async function removeMember(tx: GuildContext, userId: string): Promise<void> {
  await place(tx, sql`wanted as (select ${userId}::bigint as user_id, null::bigint as minus_xp)`);
  const gone = await tx.db.rows(sql<{ minusXp: string; size: number }>`
    delete from xp_ladder_rungs where guild_id = ${tx.guildId} and user_id = ${userId}
    returning minus_xp, size`);
  for (const { minusXp, size } of gone) {
    await tx.db.run(sql`
      update xp_ladder_rungs set size = size + ${size}
      where guild_id = ${tx.guildId} and (minus_xp, user_id) =
        ${rungAt(tx.guildId, sql`(${minusXp}::bigint, ${userId}::bigint)`)}`);
  }
}

export async function rankOn(
  { db, guildId }: GuildContext,
  userId: string,
): Promise<number | null> {
  const row = await db.maybeOne(sql<{ rank: number }>`
    select (
      select coalesce(sum(size), 0) from xp_ladder_rungs
      where guild_id = ${guildId} and (minus_xp, user_id) < (rung.minus_xp, rung.user_id)
    )::integer + (
      select count(*) from (${placesFrom(guildId)} limit rung.size) as near
      where (minus_xp, user_id) <= (own.minus_xp, own.user_id)
    )::integer as rank
    from xp_ladder_places own
    cross join lateral ${rungAt(guildId, sql`(own.minus_xp, own.user_id)`, sql`*`)} as rung
    where own.guild_id = ${guildId} and own.user_id = ${userId}`);
  return row?.rank ?? null;
}

/** A page of `guild_id`, `user_id`, `xp` and `total`, as a subquery. */
export function pageOn(guildId: string, { limit, offset = 0 }: Slice): RawBuilder<unknown> {
  return sql`(
    select ${guildId}::bigint as guild_id, near.user_id, -near.minus_xp as xp, -near.minus_xp as total
    from (
      select * from (
        select minus_xp, user_id, size, sum(size) over (order by minus_xp, user_id) as last_rank
        from xp_ladder_rungs where guild_id = ${guildId}) as counted
      where last_rank > ${offset} limit 1) as rung
    cross join lateral (
      ${placesFrom(guildId)} limit ${limit} offset ${offset} - (rung.last_rank - rung.size)) as near)`;
}

export async function sizeOf({ db, guildId }: GuildContext): Promise<number> {
  const { size } = await db.one(sql<{ size: number }>`
    select sum(size)::integer as size from xp_ladder_rungs where guild_id = ${guildId}`);
  return size;
}

function rungAt(
  guildId: string,
  key: RawBuilder<unknown>,
  columns = sql`minus_xp, user_id`,
): RawBuilder<unknown> {
  return sql`(
    select ${columns} from xp_ladder_rungs where guild_id = ${guildId} and (minus_xp, user_id) <= ${key}
    order by minus_xp desc, user_id desc limit 1)`;
}

/** In order, from the start of `rung`. */
function placesFrom(guildId: string): RawBuilder<unknown> {
  return sql`
    select minus_xp, user_id from xp_ladder_places
    where guild_id = ${guildId} and (minus_xp, user_id) >= (rung.minus_xp, rung.user_id)
    order by minus_xp, user_id`;
}

/** `wanted` gives each member's new key, or null to take them off. */
async function place(tx: GuildContext, wanted: RawBuilder<unknown>): Promise<void> {
  const { db, guildId } = tx;
  await db.run(sql`
    with ${wanted},
      compared as materialized (
        select user_id, minus_xp as now, (
          select minus_xp from xp_ladder_places
          where guild_id = ${guildId} and user_id = wanted.user_id) as was
        from wanted),
      moved as (select * from compared where was is distinct from now),
      removed as (
        delete from xp_ladder_places
        where guild_id = ${guildId} and user_id = any (array(select user_id from moved where now is null))),
      placed as (
        insert into xp_ladder_places (guild_id, user_id, minus_xp)
        select ${guildId}, user_id, now from moved where now is not null
        on conflict (guild_id, user_id) do update set minus_xp = excluded.minus_xp),
      step as (
        select was as minus_xp, user_id, -1 as change from moved where was is not null
        union all select now, user_id, 1 from moved where now is not null)
    insert into xp_ladder_rungs as known (guild_id, minus_xp, user_id, size)
    select ${guildId}, rung.minus_xp, rung.user_id, sum(change)
    from step cross join lateral ${rungAt(guildId, sql`(step.minus_xp, step.user_id)`)} as rung
    group by 2, 3
    on conflict (guild_id, minus_xp, user_id) do update set size = known.size + excluded.size`);
  await recut(tx);
}

/** Drops empty rungs, and cuts one that has grown to twice its size into several. */
async function recut({ db, guildId }: GuildContext): Promise<void> {
  await db.run(sql`
    with emptied as (
      delete from xp_ladder_rungs where guild_id = ${guildId} and size = 0 and minus_xp > ${TOP}),
    rung as (select * from xp_ladder_rungs where guild_id = ${guildId} and size >= ${2 * RUNG})
    insert into xp_ladder_rungs (guild_id, minus_xp, user_id, size)
    select guild_id, minus_xp, user_id, ${RUNG} from rung
    union all
    select rung.guild_id, cut.minus_xp, cut.user_id, least(${RUNG}, rung.size - cut.above)
    from rung cross join lateral (
      select *, row_number() over (order by minus_xp, user_id) - 1 as above
      from (${placesFrom(guildId)} limit rung.size) as near) as cut
    where cut.above > 0 and cut.above % ${RUNG} = 0
    on conflict (guild_id, minus_xp, user_id) do update set size = excluded.size`);
}
