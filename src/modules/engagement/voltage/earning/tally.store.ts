import { sql } from 'kysely';
import { type Db, rowsOf } from '../../../../platform/index.js';
import { type GuildActivity, type MemberKey, memberKeys } from '../../../core/guilds/index.js';
import type { Pace, Tally } from './tally.js';

export type Earnable = Pick<
  GuildActivity,
  'guildId' | 'standing' | 'messages' | 'reactions' | 'voice'
>;

interface Lookup extends MemberKey {
  readonly cycle: number;
  /** A stored earning matters if it is later than this. Zero asks for the row whatever it holds. */
  readonly since: number;
}

function lookupsOf(
  { guildId, reactions, voice }: Earnable,
  { cycle, cooldownMs }: Tally,
  now: number,
): Lookup[] {
  const firstAt = new Map<string, number>();
  for (const { member, at } of reactions)
    firstAt.set(member.userId, Math.min(at, firstAt.get(member.userId) ?? at));
  const inVoice = new Set(voice.map(({ userId }) => userId));
  for (const { userId, from } of voice)
    firstAt.set(userId, Math.min(from, firstAt.get(userId) ?? from));

  const lookups: Lookup[] = [];
  for (const [userId, at] of firstAt) {
    const since = inVoice.has(userId) ? 0 : at - cooldownMs;
    // A cooldown reaches across a cycle's end, so near one the neighbouring row counts too.
    if (at - cooldownMs <= cycle.startsAt)
      lookups.push({ guildId, userId, since, cycle: cycle.number - 1 });
    lookups.push({ guildId, userId, since, cycle: cycle.number });
    if (Math.max(at, now) >= cycle.endsAt)
      lookups.push({ guildId, userId, since, cycle: cycle.number + 1 });
  }
  return lookups;
}

/** Gives each tally the stored cooldowns and leftover voice time that bear on its activity. */
export async function loadPaces(
  db: Db,
  guilds: readonly Earnable[],
  tallies: ReadonlyMap<string, Tally>,
  now: number,
): Promise<void> {
  const lookups = guilds.flatMap((guild) => {
    const tally = tallies.get(guild.guildId);
    return tally ? lookupsOf(guild, tally, now) : [];
  });
  if (lookups.length === 0) return;
  const wanted = rowsOf('wanted', lookups, {
    ...memberKeys,
    cycle: ['integer', ({ cycle }) => cycle],
    since: ['bigint', ({ since }) => since],
  });
  const rows = await db.rows(sql<MemberKey & Pace>`
    select guild_id, user_id,
      millis_of(max(last_reaction_at)) as last_reaction_at,
      coalesce((array_agg(voice_rest_ms order by voice_rest_ms is null, cycle desc))[1], 0)
        as voice_rest_ms
    from ${wanted}, lateral (
      select last_reaction_at, voice_rest_ms from voltage_scores score
      where (score.guild_id, score.cycle, score.user_id) = (wanted.guild_id, wanted.cycle, wanted.user_id)
      limit 1) as score
    where since = 0 or last_reaction_at > instant_of(since)
    group by guild_id, user_id`);
  for (const { guildId, userId, ...pace } of rows) tallies.get(guildId)?.paces.set(userId, pace);
}

type ReactionKey = MemberKey & { messageId: string };

function reactionRows(reactions: readonly ReactionKey[]) {
  return rowsOf('reaction', reactions, {
    ...memberKeys,
    message_id: ['bigint', ({ messageId }) => messageId],
  });
}

export async function loadCountedReactions(
  db: Db,
  guilds: readonly Earnable[],
  tallies: ReadonlyMap<string, Tally>,
): Promise<void> {
  const reactions = guilds.flatMap(({ guildId, reactions }) =>
    reactions.map(({ member, messageId }) => ({ guildId, userId: member.userId, messageId })),
  );
  if (reactions.length === 0) return;
  const counted = await db.rows(sql<ReactionKey>`
    select * from voltage_reactions join ${reactionRows(reactions)} using (guild_id, user_id, message_id)`);
  for (const { guildId, userId, messageId } of counted)
    tallies.get(guildId)?.countedReactions.add(`${userId}:${messageId}`);
}

export async function saveTallies(db: Db, tallies: readonly Tally[]): Promise<void> {
  const gains = tallies.flatMap((tally) => tally.gains);
  if (gains.length === 0) return;

  const gained = rowsOf('gained', gains, {
    ...memberKeys,
    cycle: ['integer', ({ cycle }) => cycle],
    voltage: ['bigint', ({ voltage }) => voltage],
    reached: ['bigint', ({ reachedAt }) => reachedAt],
    reacted: ['bigint', ({ lastReactionAt }) => lastReactionAt],
    rest: ['integer', ({ hasVoice, voiceRestMs }) => (hasVoice ? voiceRestMs : null)],
  });
  await db.run(sql`
    insert into voltage_scores as score (guild_id, user_id, cycle, voltage, reached_at,
      last_reaction_at, voice_rest_ms)
    select guild_id, user_id, cycle, voltage, instant_of(reached),
      instant_of(reacted), rest
    from ${gained}
    on conflict (guild_id, cycle, user_id) do update
    set voltage = score.voltage + excluded.voltage,
      reached_at = greatest(score.reached_at, excluded.reached_at),
      last_reaction_at = greatest(score.last_reaction_at, excluded.last_reaction_at),
      voice_rest_ms = coalesce(excluded.voice_rest_ms, score.voice_rest_ms)`);

  const sources = rowsOf(
    'gained',
    tallies.flatMap((tally) => tally.sources),
    {
      guild_id: ['bigint', ({ guildId }) => guildId],
      cycle: ['integer', ({ cycle }) => cycle],
      channel_id: ['bigint', ({ channelId }) => channelId],
      source: ['text', ({ source }) => source],
      voltage: ['bigint', ({ voltage }) => voltage],
    },
  );
  await db.run(sql`
    insert into voltage_sources as total (guild_id, cycle, channel_id, source, voltage)
    select * from ${sources}
    on conflict (guild_id, cycle, channel_id, source) do update
    set voltage = total.voltage + excluded.voltage`);

  const reactions = tallies.flatMap((tally) => tally.newReactions);
  if (reactions.length === 0) return;
  await db.run(sql`
    insert into voltage_reactions (guild_id, user_id, message_id)
    select * from ${reactionRows(reactions)} on conflict do nothing`);
}
