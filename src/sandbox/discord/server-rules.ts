import { RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { ApiError, invalidField } from './api-error.js';
import type { SimGuild } from './guild.js';
import type { Upload } from './limits/message.js';

const UPLOADS_LIMITED = 400_001;

/** For kicks, bans and timeouts, and for managing messages, roles, channels and threads. */
export function assertTwoFactor({ mfaLevel, discord }: SimGuild): void {
  if (mfaLevel === 1 && !discord.ownerHasTwoFactor)
    throw new ApiError(403, Code.TwoFactorAuthenticationIsRequired, 'Two factor is required');
}

export function assertMayUpload({ uploadsLimited }: SimGuild, files: readonly Upload[]): void {
  if (uploadsLimited && files.length > 0)
    throw new ApiError(403, UPLOADS_LIMITED, 'Uploads are limited in this server');
}

export function assertWordsAllowed(
  { refusedNames, refusedTopics }: SimGuild,
  { name, topic }: { name?: string; topic?: string | null },
): void {
  assertFreeOf(refusedNames, 'name', name);
  assertFreeOf(refusedTopics, 'topic', topic);
}

function assertFreeOf(
  refused: readonly (string | RegExp)[],
  field: string,
  text: string | null | undefined,
): void {
  if (!text) return;
  const isIn = (part: string | RegExp): boolean =>
    typeof part === 'string'
      ? text.toLowerCase().includes(part.toLowerCase())
      : text.search(part) >= 0;
  if (refused.some(isIn))
    throw invalidField(field, 'INVALID_COMMUNITY_PROPERTY_NAME', 'Not allowed in Discovery');
}
