import { DiscordAPIError, HTTPError, RateLimitError } from 'discord.js';
import type { RESTJSONErrorCodes } from 'discord-api-types/v10';

/** Discord understood the request and said no, with one of these codes if any are given. */
export function isRejection(
  error: unknown,
  ...codes: RESTJSONErrorCodes[]
): error is DiscordAPIError {
  if (!(error instanceof DiscordAPIError) || error.status === 401) return false;
  return codes.length === 0 || codes.some((code) => String(code) === String(error.code));
}

/** Discord did not answer, or asked for patience: the same request may succeed later. */
export function isOutage(error: unknown): boolean {
  if (error instanceof HTTPError || error instanceof RateLimitError) return true;
  if (error instanceof DiscordAPIError) return error.status === 401;
  if (!(error instanceof Error)) return false;
  return (
    error.name === 'AbortError' || ('code' in error && String(error.code).startsWith('UND_ERR'))
  );
}
