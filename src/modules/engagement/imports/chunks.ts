import { sql } from 'kysely';
import { type GuildContext, idArray } from '../../../platform/index.js';
import { WALLETS } from '../../core/ledger/index.js';
import { MEMBER_XP } from '../leveling/index.js';
import type { FileRows, ImportKind } from './reading/rows.js';

export const CHUNK_ROWS = 20_000;

export function chunkOf(guildId: string, importId: string, part: number) {
  return sql`guild_id = ${guildId} and import_id = ${importId} and part = ${part}`;
}

/** A chunk as a table named `imported`. */
export function importedRows(guildId: string, importId: string, part: number) {
  return sql`(
    select guild_id, line.* from import_chunks,
      unnest(user_ids, amounts, voice_amounts, changes, voice_changes)
        with ordinality as line (user_id, amount, voice_amount, change, voice_change, position)
    where ${chunkOf(guildId, importId, part)}
  ) as imported`;
}

/** What the member of an imported row holds now. Looked up by key, whatever the planner believes. */
export function heldNow(kind: ImportKind) {
  return kind === 'xp'
    ? sql`left join lateral (
        select text_xp + voice_xp as held, voice_xp as held_voice from ${MEMBER_XP} xp
        where (guild_id, user_id) = (imported.guild_id, imported.user_id) limit 1) as now on true`
    : sql`left join lateral (
        select balance as held, 0 as held_voice from ${WALLETS} wallets
        where (guild_id, user_id) = (imported.guild_id, imported.user_id) limit 1) as now on true`;
}

export interface Comparison {
  readonly changed: number;
  readonly before: bigint;
  readonly after: bigint;
}

/** Stores one chunk of a file, and compares it with what its members hold. */
export async function stageChunk(
  { db, guildId }: GuildContext,
  importId: string,
  kind: ImportKind,
  rows: FileRows,
  part: number,
  now: Date,
): Promise<Comparison> {
  const cut = (column: BigInt64Array | Float64Array) =>
    idArray([column.subarray(part * CHUNK_ROWS, (part + 1) * CHUNK_ROWS).join(',')]);
  await db.run(sql`
    insert into import_chunks (guild_id, import_id, part, user_ids, amounts, voice_amounts, created_at)
    values (${guildId}, ${importId}, ${part}, ${cut(rows.userIds)}, ${cut(rows.amounts)}, ${cut(rows.voiceAmounts)}, ${now})
    on conflict do nothing`);
  const { changed, before, after } = await db.one(sql<{
    changed: number;
    before: string;
    after: string;
  }>`
    select count(*) filter (where (amount, voice_amount) <> (coalesce(held, 0), coalesce(held_voice, 0)))::integer as changed,
      coalesce(sum(held), 0) as before, sum(amount) as after
    from ${importedRows(guildId, importId, part)} ${heldNow(kind)}`);
  return { changed, before: BigInt(before), after: BigInt(after) };
}
