import { readView } from '../../../platform/index.js';
import { Channel, Guild, Member, Role, RoleGrant, VoiceState } from './guilds.entities.js';

export const GUILDS = readView(Guild, [
  'guildId',
  'hasServerTag',
  'leftAt',
  'memberCount',
  'membersSyncedAt',
]);

/** Also those who have left. Someone whom the bot has never seen has no row. */
export const MEMBERS = readView(Member, [
  'guildId',
  'userId',
  'username',
  'displayName',
  'roleIds',
  'isBot',
  'wearsTag',
  'leftAt',
]);

/** Also threads, and channels that were deleted. */
export const CHANNELS = readView(Channel, [
  'guildId',
  'id',
  'type',
  'parentId',
  'overwrites',
  'isDeleted',
  'deletedAt',
]);

export const ROLES = readView(Role, ['guildId', 'id']);

/** Who is in a voice channel now. */
export const VOICE_STATES = readView(VoiceState, ['guildId', 'userId', 'channelId']);

export const ROLE_GRANTS = readView(RoleGrant, ['guildId', 'userId', 'source']);
