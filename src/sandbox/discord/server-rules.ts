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

export function assertNameAllowed({ refusedNames }: SimGuild, name: string | undefined): void {
  if (name === undefined) return;
  const isIn = (refused: string | RegExp): boolean =>
    typeof refused === 'string'
      ? name.toLowerCase().includes(refused.toLowerCase())
      : name.search(refused) >= 0;
  if (refusedNames.some(isIn))
    throw invalidField('name', 'INVALID_COMMUNITY_PROPERTY_NAME', 'Not allowed in Discovery');
}
