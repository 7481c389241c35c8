import { PermissionFlagsBits as Can, RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { ApiError } from './api-error.js';
import type { ChannelState } from './state.js';

export function isLockedFor(channel: ChannelState, permissions: bigint): boolean {
  return channel.isLocked === true && !(permissions & Can.ManageThreads);
}

export function assertNotLocked(channel: ChannelState, permissions: bigint): void {
  if (isLockedFor(channel, permissions))
    throw new ApiError(403, Code.ThreadLocked, 'Thread is locked');
}

export function assertNotArchived({ isArchived }: ChannelState): void {
  if (isArchived) throw new ApiError(400, Code.InvalidActionOnArchivedThread, 'Thread is archived');
}
