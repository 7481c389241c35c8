import { DiscordAPIError } from 'discord.js';
import { RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { truncate } from '../../values/text.js';
import { isRejection } from '../failures.js';
import { plainText } from '../views/fit.js';
import type { Message } from '../views/message.js';

const MAX_CONTENT = 2000;
const TOO_LARGE = 413;

/** Discord answers an expired token with 401, which says nothing about the bot's own. */
export function isTokenDead(error: unknown): boolean {
  if (error instanceof DiscordAPIError && error.status === 401) return true;
  return isRejection(error, Code.UnknownInteraction, Code.UnknownWebhook, Code.InvalidWebhookToken);
}

/** Discord objects to what the message holds, so a plainer one may pass. */
export function isContentRefused(error: unknown): error is DiscordAPIError {
  return isRejection(error) && error.status !== 404 && !isTokenDead(error);
}

function reasonOf(refusal: DiscordAPIError): string {
  const has = (...codes: Code[]): boolean => isRejection(refusal, ...codes);
  if (has(Code.AccessToFileUploadsHasBeenLimitedForThisGuild))
    return 'Discord has limited uploads in this server';
  if (
    refusal.status === TOO_LARGE ||
    has(Code.RequestEntityTooLarge, Code.FileUploadedExceedsMaximumSize)
  )
    return 'it is larger than Discord allows here';
  if (has(Code.MessageWasBlockedByAutomaticModeration, Code.MessageBlockedByHarmfulLinksFilter))
    return "the server's AutoMod or Discord's filter blocked it";
  if (has(Code.MissingAccess, Code.MissingPermissions))
    return 'the bot lacks a permission in this channel';
  return 'Discord refused it';
}

/** Ever plainer forms of a message: its words and controls, its words, and only the reason. */
function plainForms(message: Message, refusal: DiscordAPIError): Message[] {
  const reason = reasonOf(refusal);
  const note = message.files?.length
    ? `⚠️ The file is missing, because ${reason}.`
    : `⚠️ This reply is shown as plain text, because ${reason}.`;
  const words = plainText(message.content ?? '', message.embeds ?? []);
  const content = `${truncate(words, MAX_CONTENT - note.length - 2)}\n\n${note}`.trim();
  const { components } = message;
  return [
    ...(components?.length ? [{ content, components }] : []),
    { content },
    { content: `⚠️ The reply cannot be shown, because ${reason}.` },
  ];
}

/** Sends a message, or the fullest form of it that Discord takes. Returns the refusal, if any. */
export async function sendOrSimplify(
  message: Message,
  send: (form: Message) => Promise<unknown>,
): Promise<DiscordAPIError | undefined> {
  const refusalOf = (form: Message): Promise<DiscordAPIError | undefined> =>
    send(form).then(
      () => undefined,
      (error: unknown) => {
        if (isContentRefused(error)) return error;
        throw error;
      },
    );
  const refusal = await refusalOf(message);
  if (!refusal) return undefined;
  for (const form of plainForms(message, refusal)) if (!(await refusalOf(form))) return refusal;
  throw refusal;
}
