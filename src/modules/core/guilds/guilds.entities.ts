import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, type Overwrite, tenantTable } from '../../../platform/index.js';

export const Guild = defineEntity({
  name: 'Guild',
  ...tenantTable('guilds'),
  properties: {
    guildId: column.id().primary(),
    name: p.text(),
    icon: p.text().nullable(),
    ownerId: column.id(),
    afkChannelId: column.id().nullable(),
    systemChannelId: column.id().nullable(),
    hasServerTag: p.boolean(),
    /** Whether moderation here takes two-factor authentication, also of the bot's owner. */
    requiresTwoFactor: p.boolean().default(false),
    /** False during an outage on Discord's side. */
    isAvailable: p.boolean(),
    joinedAt: column.instant(),
    /** When the bot was removed. The guild's data stays. */
    leftAt: column.instant().nullable(),
    /** As Discord gave it when the guild last became available. */
    memberCount: p.integer().nullable(),
    /** When the whole member list was read. Null from a new session or an outage until it is again. */
    membersSyncedAt: column.instant().nullable(),
  },
});
export type Guild = InferEntity<typeof Guild>;

export const Channel = defineEntity({
  name: 'Channel',
  ...tenantTable('channels'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    type: p.integer(),
    name: p.text(),
    /** A thread's channel, or a channel's category. */
    parentId: column.id().nullable(),
    position: p.integer(),
    overwrites: p.json<Overwrite[]>(),
    /** The bot may not view it, or it is a private thread that the bot is not in. */
    isHidden: p.boolean(),
    isArchived: p.boolean().default(false),
    /** Since when a thread has been archived. Its title is blanked some time after. */
    archivedAt: column.instant().nullable(),
    isLocked: p.boolean().default(false),
    isDeleted: p.boolean(),
    /** When it was deleted, or a thread's channel was. Its name is blanked some time after. */
    deletedAt: column.instant().nullable(),
  },
  indexes: [
    {
      name: 'channels_deleted_names',
      properties: ['deletedAt'],
      where: `deleted_at is not null and name <> ''`,
    },
    {
      name: 'channels_archived_names',
      properties: ['archivedAt'],
      where: `archived_at is not null and name <> ''`,
    },
  ],
});
export type Channel = InferEntity<typeof Channel>;

export const Role = defineEntity({
  name: 'Role',
  ...tenantTable('roles'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    name: p.text(),
    position: p.integer(),
    permissions: p.text(),
    isManaged: p.boolean(),
  },
});
export type Role = InferEntity<typeof Role>;

/** Kept for a while, so that a problem can name the role. */
export const DeletedRole = defineEntity({
  name: 'DeletedRole',
  ...tenantTable('deleted_roles'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    name: p.text(),
    deletedAt: column.instant(),
  },
});

export const Member = defineEntity({
  name: 'Member',
  ...tenantTable('members'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    username: p.text(),
    displayName: p.text(),
    avatar: p.text().nullable(),
    roleIds: column.ids(),
    isBot: p.boolean(),
    isBoosting: p.boolean(),
    /** They have yet to pass the guild's membership screening. */
    isPending: p.boolean().default(false),
    /** The end of their timeout in Discord. It may lie in the past. */
    timedOutUntil: column.instant().nullable(),
    /** Whether they wear this guild's server tag. Null until Discord has said. */
    wearsTag: p.boolean().nullable(),
    joinedAt: column.instant().nullable(),
    leftAt: column.instant().nullable(),
    /** When the row last changed. Older news never overwrites it. */
    updatedAt: column.instant(),
  },
});
export type Member = InferEntity<typeof Member>;

export const VoiceState = defineEntity({
  name: 'VoiceState',
  ...tenantTable('voice_states'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    channelId: column.id(),
    isMuted: p.boolean(),
    isDeafened: p.boolean(),
    isStreaming: p.boolean(),
    /** Time up to here has been handed on as spans. */
    countedUntil: column.instant(),
  },
});
export type VoiceState = InferEntity<typeof VoiceState>;

/** A role that a member should have, and the feature that wants it so. */
export const RoleGrant = defineEntity({
  name: 'RoleGrant',
  ...tenantTable('role_grants'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    roleId: column.id().primary(),
    source: p.text().primary(),
  },
  indexes: [{ properties: ['guildId', 'source'] }],
});
