/** The order in which calls to Discord are served. Within one urgency, guilds take turns. */
export const URGENCIES = [
  'waiting',
  'timely_messages',
  'timely_roles',
  'cosmetic_messages',
  'cosmetic_roles',
  'upkeep',
] as const;
export type Urgency = (typeof URGENCIES)[number];

export type CallClass = 'waiting' | 'timely' | 'cosmetic' | 'upkeep';

export const CLASS_OF: Record<Urgency, CallClass> = {
  waiting: 'waiting',
  timely_messages: 'timely',
  timely_roles: 'timely',
  cosmetic_messages: 'cosmetic',
  cosmetic_roles: 'cosmetic',
  upkeep: 'upkeep',
};

/** Whom a call to Discord is for. */
export interface Caller {
  readonly guildId?: string | undefined;
  /** A job's. A call without one is made for a person or a program that awaits the answer. */
  readonly urgency?: Urgency | undefined;
  /** A direct message, which any member can make Discord refuse. It is the first to be given up. */
  readonly isOptional?: boolean | undefined;
}
