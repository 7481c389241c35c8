import { hash } from 'node:crypto';
import { RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { isRejection } from '../../../../platform/index.js';
import type { Ticket } from '../tickets.entities.js';

/** What a channel can be called, and its topic: the best first. */
export interface Wordings {
  readonly names: readonly string[];
  readonly topics: readonly (string | undefined)[];
}

type Named = Pick<Ticket, 'id' | 'number'>;

/** Without digits and vowels, a code spells nothing that Discord refuses. */
const CODE_LETTERS = 'bcdfghjlmnprstvw';

function codeOf({ id }: Pick<Ticket, 'id'>): string {
  const bytes = hash('sha256', id, 'buffer').subarray(0, 8);
  return Array.from(bytes, (byte) => CODE_LETTERS.charAt(byte % CODE_LETTERS.length)).join('');
}

export function firstNameOf(number: number): string {
  return `ticket-${String(number).padStart(4, '0')}`;
}

/** Discord does not say which part of a name it refuses, so each part is missing from one of them. */
export function channelWordings(ticket: Named): Wordings {
  const code = codeOf(ticket);
  return {
    names: [firstNameOf(ticket.number), `ticket-${code}`, `help-${code}`, code, 'support'],
    topics: [`Ticket #${ticket.number} · ${ticket.id}`, `Ticket #${code}`, code, undefined],
  };
}

export function overflowWordings(wanted: string, ticket: Named): Wordings {
  return { names: [wanted, 'More tickets', 'Support', codeOf(ticket)], topics: [undefined] };
}

/** Whether the bot made this channel for this ticket. */
export function isMadeFor(
  ticket: Named,
  channel: { name: string; topic?: string | null },
): boolean {
  if (channel.topic) return channelWordings(ticket).topics.includes(channel.topic);
  return channel.name.includes(codeOf(ticket));
}

export function isNamedAfter(ticket: Named, name: string): boolean {
  return name === firstNameOf(ticket.number) || name.includes(codeOf(ticket));
}

/** Whether Discord's complaint about a request names this field. */
export function refusesField(error: unknown, field: string): boolean {
  if (!isRejection(error, Code.InvalidFormBodyOrContentType)) return false;
  const details = 'errors' in error.rawError ? error.rawError.errors : undefined;
  return typeof details === 'object' && field in details;
}

/** Some refusals of words name no field. They count against both. */
export function refusesWording(error: unknown, field: 'name' | 'topic'): boolean {
  return (
    refusesField(error, field) ||
    isRejection(
      error,
      Code.StageTopicServerNameServerDescriptionOrChannelNamesContainDisallowedWords,
      Code.MessageWasBlockedByAutomaticModeration,
      Code.TitleWasBlockedByAutomaticModeration,
    )
  );
}
