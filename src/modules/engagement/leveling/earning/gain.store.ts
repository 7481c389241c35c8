import { type RawBuilder, sql } from 'kysely';
import { z } from 'zod';
import { type Db, rowsOf } from '../../../../platform/index.js';
import { memberKeys } from '../../../core/guilds/index.js';
import { MAX_XP } from '../curves.js';

export const gainSchema = z.object({
  kind: z.enum(['message', 'reaction', 'voice']),
  guildId: z.string(),
  userId: z.string(),
  channelId: z.string(),
  at: z.number(),
  /** For voice, in sixty-thousandths. */
  xp: z.number(),
});
export type Gain = z.infer<typeof gainSchema>;

/** What a guild's gains in one batch share. */
export interface Terms {
  readonly guildId: string;
  readonly cooldownMs: number;
  readonly allowance: number;
  readonly week: number;
  readonly month: number;
  readonly firstLevelXp: number;
  /** In hundredths. */
  readonly pointsPerMessage: bigint;
}

export interface Outcome {
  readonly guildId: string;
  readonly userId: string;
  readonly isLevelUp: boolean;
}

interface Kind {
  readonly columns: RawBuilder<unknown>;
  readonly values: RawBuilder<unknown>;
  /** The XP that a known member gains. */
  readonly gain: RawBuilder<unknown>;
  readonly total: string;
  readonly changes: RawBuilder<unknown>;
  readonly condition: RawBuilder<unknown>;
}

const isNewCooldown = sql`coalesce(excluded.last_message_at >= own.cooldown_ends_at, true)`;

// The cooldown is checked by the statement that pays, so earning XP takes no read.
const KINDS: Record<Gain['kind'], Kind> = {
  message: {
    columns: sql`text_xp, last_message_at, cooldown_ends_at, allowance`,
    values: sql`xp, instant_of(at), instant_of(at + cooldown_ms), allowance - 1`,
    gain: sql`excluded.text_xp`,
    total: 'text_xp',
    changes: sql`last_message_at = excluded.last_message_at,
      cooldown_ends_at = case when ${isNewCooldown} then excluded.cooldown_ends_at else own.cooldown_ends_at end,
      allowance = case when ${isNewCooldown} then excluded.allowance else own.allowance - 1 end`,
    condition: sql`coalesce(excluded.last_message_at > own.last_message_at, true) and (${isNewCooldown} or own.allowance > 0)`,
  },
  reaction: {
    columns: sql`text_xp, last_reaction_at`,
    values: sql`xp, instant_of(at)`,
    gain: sql`excluded.text_xp`,
    total: 'text_xp',
    changes: sql`last_reaction_at = excluded.last_reaction_at`,
    condition: sql`coalesce(millis_of(excluded.last_reaction_at) >= millis_of(own.last_reaction_at)
      + (select greatest(cooldown_ms, 1) from terms where terms.guild_id = own.guild_id), true)`,
  },
  voice: {
    columns: sql`voice_xp, voice_rest`,
    values: sql`xp / 60000, xp % 60000`,
    gain: sql`(excluded.voice_xp + (own.voice_rest + excluded.voice_rest) / 60000)`,
    total: 'voice_xp',
    changes: sql`voice_rest = (own.voice_rest + excluded.voice_rest) % 60000`,
    condition: sql`true`,
  },
};

function inPeriod(period: 'week' | 'month', gain: RawBuilder<unknown>) {
  const [number, xp] = [sql.id(period), sql.id(`${period}_xp`)];
  return sql`${number} = greatest(own.${number}, excluded.${number}),
    ${xp} = ${gain} + case when own.${number} < excluded.${number} then 0 else own.${xp} end`;
}

/**
 * Pays gains of one kind, at most one for each member. Returns those who levelled up, and in a guild
 * that pays points for messages, everyone who earned.
 */
export function saveGains(
  db: Db,
  kind: Gain['kind'],
  gains: readonly Gain[],
  terms: readonly Terms[],
): Promise<Outcome[]> {
  const { columns, values, gain, total, changes, condition } = KINDS[kind];
  const firstGain = kind === 'voice' ? sql`xp / 60000` : sql`xp`;
  const gained = rowsOf('gained', gains, {
    ...memberKeys,
    at: ['bigint', ({ at }) => at],
    xp: ['bigint', ({ xp }) => xp],
  });
  const byGuild = rowsOf('terms', terms, {
    guild_id: ['bigint', ({ guildId }) => guildId],
    cooldown_ms: ['integer', ({ cooldownMs }) => cooldownMs],
    allowance: ['integer', ({ allowance }) => allowance],
    week: ['integer', ({ week }) => week],
    month: ['integer', ({ month }) => month],
    first_level_xp: ['bigint', ({ firstLevelXp }) => firstLevelXp],
  });
  const paying = terms
    .filter(({ pointsPerMessage }) => kind === 'message' && pointsPerMessage > 0n)
    .map(({ guildId }) => guildId);

  return db.rows(sql<Outcome>`
    with terms as (select * from ${byGuild}),
      paid as (
        insert into member_xp as own (guild_id, user_id, week, month, week_xp, month_xp, next_xp, ${columns})
        select guild_id, user_id, week, month, ${firstGain}, ${firstGain}, first_level_xp, ${values}
        from ${gained} join terms using (guild_id)
        on conflict (guild_id, user_id) do update
        set ${sql.id(total)} = least(own.${sql.id(total)} + ${gain}, ${MAX_XP}),
          ${inPeriod('week', gain)}, ${inPeriod('month', gain)}, ${changes}
        where not own.is_opted_out and ${condition}
        returning guild_id, user_id, coalesce(text_xp + voice_xp >= next_xp, false) as is_level_up)
    select * from paid where is_level_up or guild_id = any (${paying}::bigint[])`);
}
