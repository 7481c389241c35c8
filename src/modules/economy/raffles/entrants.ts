import { sql } from 'kysely';
import { type GuildContext, rowsOf } from '../../../platform/index.js';
import { MEMBERS, ROLES } from '../../core/guilds/index.js';
import { isBanned } from '../../core/voltage-bans/index.js';
import type { Ticketed } from './draw.js';
import type { EnteredWith, Raffle } from './raffles.entities.js';

interface Stored extends Ticketed {
  readonly number: number;
  readonly userId: string | null;
  readonly paid: string;
  readonly enteredWith: EnteredWith | null;
  /** Not erased, gone or banned. */
  readonly takesPart: boolean;
  /** Null for a member whom the directory does not know. */
  readonly roleIds: readonly string[] | null;
  readonly follows: readonly string[] | null;
}

/** An entry, held against the raffle's rules as its member is today. */
export interface Entrant extends Pick<
  Stored,
  'number' | 'userId' | 'paid' | 'tickets' | 'takesPart'
> {
  readonly mayWin: boolean;
  /** Only a rule that an edit added after they had paid keeps them from winning. */
  readonly isOwedRefund: boolean;
}

export async function entrantsOf(
  { db, guildId }: GuildContext,
  raffle: Raffle,
): Promise<Entrant[]> {
  const entries = await db.rows(sql<Stored>`
    select number, user_id, tickets, paid, entered_with, follows,
      user_id is not null and left_at is null and not ${isBanned('entry')} as takes_part,
      to_json(role_ids::text[]) as role_ids
    from raffle_entries entry
    left join ${MEMBERS} members using (guild_id, user_id)
    left join raffle_follow_checks using (guild_id, raffle_id, user_id)
    where guild_id = ${guildId} and raffle_id = ${raffle.id} order by number`);
  // Discord sends no update for the members of a role that is deleted.
  const roles = await db.rows(
    sql<{ id: string }>`select id from ${ROLES} roles where guild_id = ${guildId}`,
  );
  const existing = new Set(roles.map(({ id }) => id));
  return entries.map((entry) => judge(raffle, entry, existing));
}

/** Stores the tickets that a draw went by, so that anyone can repeat it. Returns their number. */
export async function saveTickets(
  { db, guildId }: GuildContext,
  raffleId: string,
  entrants: readonly Entrant[],
): Promise<number> {
  const judged = rowsOf('judged', entrants, {
    number: ['integer', ({ number }) => number],
    tickets: ['integer', ({ tickets }) => tickets],
  });
  await db.run(sql`
    update raffle_entries entry set tickets = judged.tickets from ${judged}
    where guild_id = ${guildId} and raffle_id = ${raffleId} and entry.number = judged.number
      and entry.tickets <> judged.tickets`);
  return entrants.reduce((sum, { tickets }) => sum + tickets, 0);
}

function judge(raffle: Raffle, entry: Stored, existingRoleIds: ReadonlySet<string>): Entrant {
  const { number, userId, paid, tickets, takesPart, roleIds, follows } = entry;
  const entrant = { number, userId, paid, tickets, takesPart, mayWin: false, isOwedRefund: false };
  if (!takesPart) return entrant;

  const holds = (roleId: string | null | undefined): boolean =>
    !roleId ||
    roleId === raffle.guildId ||
    (existingRoleIds.has(roleId) && (roleIds?.includes(roleId) ?? true));
  const enteredWith = entry.enteredWith ?? raffle;
  const mayWin =
    holds(raffle.requiredRoleId) && raffle.requiredFollows.every((name) => follows?.includes(name));
  if (!mayWin) {
    const { requiredRoleId: askedFor } = enteredWith;
    const isDeleted = askedFor ? !existingRoleIds.has(askedFor) : false;
    return { ...entrant, isOwedRefund: isDeleted || holds(askedFor) };
  }

  const earned = [...enteredWith.multipliers, ...raffle.multipliers]
    .filter(({ roleId }) => holds(roleId))
    .map(({ multiplier }) => multiplier);
  return { ...entrant, mayWin, tickets: Math.min(tickets, Math.max(1, ...earned)) };
}
