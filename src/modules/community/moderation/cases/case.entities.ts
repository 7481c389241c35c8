import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { type Actor, ACTOR_TYPES, check, column, tenantTable } from '../../../../platform/index.js';

export const CASE_TYPES = [
  'warn',
  'mute',
  'unmute',
  'kick',
  'ban',
  'temp_ban',
  'soft_ban',
  'unban',
] as const;
export type CaseType = (typeof CASE_TYPES)[number];
export const BANS: readonly CaseType[] = ['ban', 'temp_ban'];

/** An unmute or an unban leaves nothing in force, so it is `completed` from the start. */
export const CASE_STATUSES = [
  'active',
  'completed',
  'expired',
  'lifted',
  'replaced',
  'withdrawn',
] as const;
export type CaseStatus = (typeof CASE_STATUSES)[number];

/** What a case says, known before it has a number. */
export const caseFacts = {
  /** Goes into Discord's audit log, and so tells this bot's bans from anyone else's. */
  ref: () => column.id(),
  type: () => p.text().$type<CaseType>(),
  userName: () => p.text(),
  actorType: () => p.text().$type<Actor['type']>(),
  actorId: () => column.id().nullable(),
  actorName: () => p.text().nullable(),
  reason: () => p.text().nullable(),
  expiresAt: () => column.instant().nullable(),
  /** The end of a timeout that someone had set in Discord before this mute, and that it leaves in force. */
  earlierTimeout: () => column.instant().nullable(),
};

export const Case = defineEntity({
  name: 'ModerationCase',
  ...tenantTable('moderation_cases'),
  properties: {
    guildId: column.id().primary(),
    /** The case's number: 1, 2, 3 in each guild. */
    id: column.id().primary(),
    userId: column.id(),
    ...caseFacts,
    status: p.text().$type<CaseStatus>(),
    /** Whether the direct message arrived. Null if none was tried. */
    isNotified: p.boolean().nullable(),
    createdAt: column.instant(),
    endedAt: column.instant().nullable(),
    endedBy: column.id().nullable(),
    /** The `ref` of the case that took its place. Withdrawing that one brings this one back. */
    replacedBy: column.id().nullable(),
    /** The member is away, and the case or its withdrawal has yet to reach them. */
    awaitsReturn: p.boolean().default(false),
  },
  uniques: [{ properties: ['guildId', 'ref'] }],
  indexes: [
    { properties: ['guildId', 'userId', 'id'] },
    {
      name: 'moderation_cases_awaiting_return',
      properties: ['guildId', 'userId'],
      where: 'awaits_return',
    },
  ],
  checks: [
    check.oneOf('type', CASE_TYPES),
    check.oneOf('status', CASE_STATUSES),
    check.oneOf('actor_type', ACTOR_TYPES),
    ...check.positive('id'),
  ],
});
export type Case = InferEntity<typeof Case>;

export type CaseDraft = Pick<Case, 'userId' | keyof typeof caseFacts>;

/** The actor of a case about something that was done in Discord, which does not say by whom. */
export const IN_DISCORD = {
  actorType: 'system',
  actorId: null,
  actorName: 'Someone in Discord',
} as const;

export function isMadeInDiscord({ actorType, actorName }: CaseDraft): boolean {
  return actorType === IN_DISCORD.actorType && actorName === IN_DISCORD.actorName;
}
