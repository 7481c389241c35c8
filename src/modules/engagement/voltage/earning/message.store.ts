import { sql } from 'kysely';
import { type Db, rowsOf } from '../../../../platform/index.js';
import {
  inRounds,
  type MemberKey,
  memberKeys,
  type MessageActivity,
} from '../../../core/guilds/index.js';
import { worthOfPost } from './rules.js';
import type { Tally } from './tally.js';

export interface Offer extends MemberKey {
  readonly cycle: number;
  readonly channelId: string;
  readonly at: number;
  readonly worth: number;
}

/** One guild's messages that would earn if no cooldown held, oldest first. */
export interface Offers {
  readonly offers: readonly Offer[];
  readonly cooldownMs: number;
  /** A cooldown reaches across a cycle's end, so near one the neighbouring cycles count too. */
  readonly isNearEnd: boolean;
}

export function offersOf(messages: readonly MessageActivity[], tally: Tally, now: number): Offers {
  const { cycle, cooldownMs, settings } = tally;
  const { guildId, number, startsAt, endsAt } = cycle;
  const offers: Offer[] = [];
  for (const message of messages) {
    const { at, channelId, member } = message;
    const worth = tally.mayEarn(member.userId)
      ? worthOfPost(settings, settings.message_voltage, message)
      : 0;
    if (worth > 0)
      offers.push({
        guildId,
        userId: member.userId,
        cycle: at < endsAt ? number : number + 1,
        channelId,
        at,
        worth,
      });
  }
  offers.sort((a, b) => a.at - b.at);
  const isNearEnd =
    now >= endsAt || offers.some(({ at }) => at - cooldownMs <= startsAt || at >= endsAt);
  return { offers, cooldownMs, isNearEnd };
}

/** Messages are most of the load, so the statement that pays them checks the cooldown itself. */
export async function saveMessages(db: Db, guilds: readonly Offers[]): Promise<void> {
  for (const alike of Map.groupBy(
    guilds,
    ({ cooldownMs, isNearEnd }) => `${cooldownMs} ${isNearEnd}`,
  ).values()) {
    const [terms] = alike;
    if (!terms) continue;
    for (const round of inRounds(alike.map(({ offers }) => offers)))
      await saveRound(db, round, terms);
  }
}

async function saveRound(
  db: Db,
  round: readonly Offer[],
  { cooldownMs, isNearEnd }: Offers,
): Promise<void> {
  const sent = rowsOf('sent', round, {
    ...memberKeys,
    cycle: ['integer', ({ cycle }) => cycle],
    channel_id: ['bigint', ({ channelId }) => channelId],
    at: ['bigint', ({ at }) => at],
    worth: ['integer', ({ worth }) => worth],
  });
  const isClearNextDoor = sql`where not exists (
    select from voltage_scores other
    where other.guild_id = sent.guild_id and other.cycle = any (array[sent.cycle - 1, sent.cycle + 1])
      and other.user_id = sent.user_id and other.last_message_at > instant_of(at - ${cooldownMs})
    offset 0)`;

  await db.run(sql`
    with paid as (
      insert into voltage_scores as score
        (guild_id, cycle, user_id, voltage, last_worth, reached_at, last_message_at, last_channel_id)
      select guild_id, cycle, user_id, worth, worth, instant_of(at), instant_of(at), channel_id
      from ${sent} ${isNearEnd ? isClearNextDoor : sql``}
      on conflict (guild_id, cycle, user_id) do update
      set voltage = score.voltage + excluded.voltage, last_worth = excluded.last_worth,
        reached_at = greatest(score.reached_at, excluded.reached_at),
        last_message_at = excluded.last_message_at, last_channel_id = excluded.last_channel_id
      where score.last_message_at is null
        or excluded.last_message_at - score.last_message_at >= ${`${cooldownMs} milliseconds`}::interval
      returning guild_id, cycle, last_channel_id, last_worth)
    insert into voltage_sources as total (guild_id, cycle, channel_id, source, voltage)
    select guild_id, cycle, last_channel_id, 'message', sum(last_worth) from paid group by 1, 2, 3
    on conflict (guild_id, cycle, channel_id, source) do update
    set voltage = total.voltage + excluded.voltage`);
}
