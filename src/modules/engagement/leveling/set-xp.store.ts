import { type RawBuilder, sql } from 'kysely';
import { type GuildContext, idArray } from '../../../platform/index.js';
import { type Curve, MAX_XP } from './curves.js';

/**
 * Sets XP from `totals`, which selects `user_id`, `xp` and `voice_xp`. The levels that it brings
 * count as settled. `rewarded` picks between that level and the one that was paid for before.
 */
export async function setSettledXp(
  tx: GuildContext,
  curve: Curve,
  totals: RawBuilder<unknown>,
  rewarded: 'greatest' | 'least',
): Promise<void> {
  const steps = Array.from({ length: curve.levelAt(2 * MAX_XP) }, (_none, level) =>
    String(curve.xpFor(level + 1)),
  );
  await tx.db.run(sql`
      insert into member_xp as own (guild_id, user_id, text_xp, voice_xp, settled_level, rewarded_level, next_xp)
      select ${tx.guildId}, user_id, xp - voice_xp, voice_xp, level, level, (${idArray(steps)})[level + 1]
      from (${totals}) as totals, width_bucket(xp, ${idArray(steps)}) as level
      on conflict (guild_id, user_id) do update
      set text_xp = excluded.text_xp, voice_xp = excluded.voice_xp, next_xp = excluded.next_xp,
        settled_level = excluded.settled_level,
        rewarded_level = ${sql.raw(rewarded)}(own.rewarded_level, excluded.rewarded_level)`);
}
