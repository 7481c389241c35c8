import { defineRefusal, discordRefused, isRejection, reasonFor } from '../../../platform/index.js';
import { lacking } from './bot-permissions.js';

export const botNotAllowed = defineRefusal('bot_not_allowed', 'conflict', 'The bot cannot do that');

/** Names what is missing, which Discord's own refusal would not. */
export function assertBotHolds(held: bigint, needed: bigint, where = 'in this server'): void {
  const missing = lacking(held, needed);
  if (missing.length > 0) throw botNotAllowed(`The bot needs ${missing.join(' and ')} ${where}.`);
}

/** For `catch`: Discord's no becomes a refusal, and any other error passes. */
export function refuseRejection(error: unknown): never {
  if (!isRejection(error)) throw error;
  throw Object.assign(discordRefused(reasonFor(error)), { cause: error });
}
