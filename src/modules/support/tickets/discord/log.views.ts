import {
  type Attachment,
  type Card,
  channelMention,
  escapeText,
  type Message,
  plural,
  quote,
  timeTag,
} from '../../../../platform/index.js';
import type { Ticket, TicketCategory, TranscriptFacts } from '../tickets.entities.js';
import { GAP_NOTES } from '../transcripts/page-html.js';
import { closingLine, personLabel } from './ticket.views.js';

export function openedEntry(ticket: Ticket, category: TicketCategory): Card {
  return {
    title: `Ticket #${ticket.number} opened`,
    description: `${personLabel(ticket.userId)} · ${escapeText(category.name)} · ${channelMention(ticket.channelId ?? '')}${quote(ticket.topic)}`,
  };
}

export function changeEntry(ticket: Ticket, lines: readonly string[], byId: string | null): Card {
  return {
    title: `Ticket #${ticket.number} changed`,
    description: `${lines.join('\n')}\n-# By ${personLabel(byId, 'the API')}`,
  };
}

export function openerLeftEntry({ number, userId }: Ticket): Card {
  return {
    tone: 'warning',
    title: `The opener of ticket #${number} has left`,
    description: `${personLabel(userId, 'Whoever opened it')} has left the server, and is let back in if they return. Close the ticket if nothing is left to do.`,
  };
}

export function openerBackEntry({ number, userId }: Ticket): Card {
  return {
    title: `The opener of ticket #${number} is back`,
    description: `${personLabel(userId, 'Whoever opened it')} is in the server again.`,
  };
}

export function reminderEntry(ticket: Ticket, waitingSince: Date, isLast: boolean): Card {
  return {
    tone: 'warning',
    title: `Ticket #${ticket.number} is waiting for the staff`,
    description: `The wait in ${channelMention(ticket.channelId ?? '')} began ${timeTag(waitingSince)}. The ticket stays open.${isLast ? ' This is the last reminder.' : ''}`,
  };
}

export function closedEntry(ticket: Ticket): Card {
  return { title: `Ticket #${ticket.number} closed`, description: closingLine(ticket) };
}

export function ratingEntry(ticket: Ticket): Card {
  const staffId = ticket.claimedBy ?? (ticket.closedBy === ticket.userId ? null : ticket.closedBy);
  return {
    title: `Ticket #${ticket.number} ${ticket.remarks ? 'has remarks' : 'rated'}`,
    description: ticket.remarks ? escapeText(ticket.remarks) : undefined,
    fields: [
      { name: 'Member', value: personLabel(ticket.userId), inline: true },
      { name: 'Staff', value: personLabel(staffId), inline: true },
      { name: 'Rating', value: `${ticket.rating} of 5 ⭐`, inline: true },
      { name: 'Topic', value: escapeText(ticket.topic ?? 'None') },
    ],
  };
}

export function transcriptPost(
  ticket: Ticket,
  { gaps, messageCount }: TranscriptFacts,
  file: Attachment | undefined,
): Message {
  const lines = [
    `${plural(messageCount, 'message')} · opened by ${personLabel(ticket.userId)}${quote(ticket.topic)}`,
    ...gaps.map((gap) => GAP_NOTES[gap]),
    file
      ? 'Download the file and open it in a browser.'
      : 'It is too large for Discord. An admin can download it from the dashboard.',
  ];
  const isWhole = gaps.length === 0;
  return {
    embeds: [
      {
        tone: isWhole ? 'brand' : 'warning',
        title: `${isWhole ? 'Transcript' : 'Incomplete transcript'} of ticket #${ticket.number}`,
        description: lines.join('\n'),
      },
    ],
    files: file && [file],
  };
}
