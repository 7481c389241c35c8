import type { Urgency } from '../discord/budget/urgency.js';

/** A kind of work with workers of its own, so that it cannot hold up another kind. */
export interface JobQueue {
  readonly name: string;
  /** Jobs under way in one process. */
  readonly concurrency: number;
  /** Jobs under way for one guild, in all processes. A quarter of the workers unless given. */
  readonly perGuild?: number;
  /** Of its jobs' calls to Discord. Someone is waiting, unless given. */
  readonly urgency?: Urgency;
  /** Its jobs are not started while background calls to Discord are paused. */
  readonly needsDiscord?: boolean;
}

function discordQueue(urgency: Urgency, concurrency: number): JobQueue {
  return { name: urgency, urgency, concurrency, perGuild: 2, needsDiscord: true };
}

/** The queues that any module may use. */
export const QUEUES = {
  /** Someone is waiting: a ban, a ticket, a bought or earned role, a game's next move. */
  waiting: { name: 'default', concurrency: 16 },
  /** Winners, level-ups and logs. */
  timelyMessages: discordQueue('timely_messages', 16),
  /** Place roles, and roles for many members at once. */
  timelyRoles: discordQueue('timely_roles', 16),
  /** Leaderboards, counts on a panel and progress. */
  cosmeticMessages: discordQueue('cosmetic_messages', 12),
  /** Roles that follow the live board. */
  cosmeticRoles: discordQueue('cosmetic_roles', 8),
  /** Member lists, counts and checks. */
  upkeep: discordQueue('upkeep', 4),
  /** Work in the database that nobody waits for, and that comes for many guilds at once. */
  bookkeeping: { name: 'bookkeeping', concurrency: 2, urgency: 'upkeep' },
} satisfies Record<string, JobQueue>;
