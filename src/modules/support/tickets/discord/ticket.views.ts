import {
  button,
  card,
  channelMention,
  escapeText,
  formatCount,
  formatDuration,
  idsIn,
  type Message,
  plural,
  quote,
  roleMention,
  row,
  SECOND,
  success,
  timeTag,
  truncate,
  userMention,
  warning,
} from '../../../../platform/index.js';
import type { TicketStats } from '../tickets.service.js';
import type { Priority, Ticket, TicketCategory, TicketStatus } from '../tickets.entities.js';
import {
  claimButton,
  closeButton,
  firstOpenButton,
  openButton,
  releaseButton,
  remarksButton,
  starButton,
} from './ticket.definitions.js';

export const PRIORITY_LABELS: Readonly<Record<Priority, string>> = {
  low: '🔵 Low',
  medium: '🟡 Medium',
  high: '🟠 High',
  urgent: '🔴 Urgent',
};
const STATUS_LABELS: Readonly<Record<TicketStatus, string>> = {
  opening: 'Opening',
  open: 'Open',
  closed: 'Closed',
};
const STARS = [1, 2, 3, 4, 5];

function labelOf({ emoji, name }: TicketCategory): string {
  return emoji ? `${emoji} ${name}` : name;
}

export function personLabel(userId: string | null | undefined, otherwise = 'Nobody'): string {
  return userId ? userMention(userId) : otherwise;
}

function pinging({ userId }: Ticket, roleIds: readonly string[] = []): Message {
  const users = idsIn(userId);
  return {
    content: [...users.map(userMention), ...roleIds.map(roleMention)].join(' '),
    mentions: { users, roles: roleIds },
  };
}

export function supportPanelView(categories: readonly TicketCategory[]): Message {
  const lines = categories.map(
    (category) =>
      `**${escapeText(labelOf(category))}**${category.description ? ` · ${escapeText(category.description)}` : ''}`,
  );
  const buttons = categories.map((category) =>
    button(openButton.id({ categoryId: category.id }), labelOf(category), { style: 'primary' }),
  );
  const rows = Map.groupBy(buttons, (_, index) => Math.floor(index / 5)).values();
  const description =
    lines.length > 0
      ? `Press a button to open a private channel with the staff.\n\n${lines.join('\n')}`
      : 'No tickets are being taken at the moment.';
  return card({ title: 'Support', description }, ...rows.map((some) => row(...some)));
}

/** The panel of a server that has never had a category. */
export function firstPanelView(): Message {
  return card(
    { title: 'Support', description: 'Press the button to open a private channel with the staff.' },
    row(button(firstOpenButton.id({}), 'General', { style: 'primary' })),
  );
}

export function headerView(
  ticket: Ticket,
  category: TicketCategory,
  staffRoleIds: readonly string[],
): Message {
  const args = { ticketId: ticket.id };
  const controls = row(
    ticket.claimedBy
      ? button(releaseButton.id(args), 'Release')
      : button(claimButton.id(args), 'Claim', { style: 'primary' }),
    button(closeButton.id(args), 'Close', { style: 'danger' }),
  );
  const embed = {
    title: `Ticket #${ticket.number} · ${escapeText(labelOf(category))}`,
    description:
      category.welcomeMessage ?? 'Tell us what you need. The staff will be with you soon.',
    fields: [
      ...(ticket.topic ? [{ name: 'Topic', value: escapeText(ticket.topic) }] : []),
      { name: 'Priority', value: PRIORITY_LABELS[ticket.priority], inline: true },
      { name: 'Status', value: STATUS_LABELS[ticket.status], inline: true },
      { name: 'Claimed by', value: personLabel(ticket.claimedBy), inline: true },
    ],
  };
  return {
    ...pinging(ticket, staffRoleIds),
    embeds: [embed],
    components: ticket.status === 'open' ? [controls] : [],
  };
}

export function openedReceipt({ number, channelId }: Ticket): Message {
  if (channelId) return success(`Ticket #${number} is open`, `Go to ${channelMention(channelId)}.`);
  return success(
    `Ticket #${number} is being opened`,
    'You will be mentioned in its channel as soon as Discord has made it.',
  );
}

export function silenceWarning(ticket: Ticket, closesAt: Date): Message {
  return {
    ...pinging(ticket),
    ...warning(
      'This ticket has gone quiet',
      `It closes ${timeTag(closesAt)} unless someone writes here.`,
    ),
  };
}

export function closedNotice(ticket: Ticket, deletesAt: Date, asksRating: boolean): Message {
  const notice = {
    title: 'Ticket closed',
    description: `${closingLine(ticket)}\nThis channel is deleted ${timeTag(deletesAt)}.`,
  };
  if (!asksRating || !ticket.userId) return card(notice);
  return {
    ...pinging(ticket),
    embeds: [
      notice,
      { title: 'How did we do?', description: 'Give the help that you got one to five stars.' },
    ],
    components: [
      row(
        ...STARS.map((stars) =>
          button(starButton.id({ ticketId: ticket.id, stars }), `${stars} ⭐`),
        ),
      ),
    ],
  };
}

export function thanksView(ticket: Ticket): Message {
  const description = `Your rating is saved: ${'⭐'.repeat(ticket.rating ?? 0)}\nThis channel is about to be deleted.`;
  const offer = row(
    button(remarksButton.id({ ticketId: ticket.id }), 'Share Remarks', { style: 'success' }),
  );
  return card(
    {
      tone: 'success',
      title: ticket.remarks ? 'Thank you for your remarks' : 'Thank you',
      description,
    },
    ...(ticket.remarks ? [] : [offer]),
  );
}

export function ticketList(title: string, tickets: readonly Ticket[]): Message {
  const lines = tickets.map((ticket) => {
    const parts = [
      `**#${ticket.number}** ${STATUS_LABELS[ticket.status]}`,
      PRIORITY_LABELS[ticket.priority],
      personLabel(ticket.userId, 'Erased'),
      ...(ticket.status === 'open' && ticket.channelId ? [channelMention(ticket.channelId)] : []),
      timeTag(ticket.createdAt),
    ];
    return parts.join(' · ') + quote(ticket.topic && truncate(ticket.topic, 100));
  });
  return card({ title, description: lines.join('\n') || 'There are none.' });
}

export function statsView(stats: TicketStats): Message {
  const { averageRating, medianSeconds } = stats;
  const figures = {
    Open: formatCount(stats.open),
    Unclaimed: formatCount(stats.unclaimed),
    Closed: formatCount(stats.closed),
    'Average rating':
      averageRating === null
        ? 'None yet'
        : `${averageRating.toFixed(2)} ⭐ from ${plural(stats.rated, 'rating')}`,
    'Median time to close':
      medianSeconds === null ? 'None yet' : formatDuration(Math.max(1, medianSeconds) * SECOND),
  };
  return card({
    title: 'Ticket statistics',
    fields: Object.entries(figures).map(([name, value]) => ({ name, value, inline: true })),
  });
}

export function closingLine({ closeCause, closedBy, closeReason, userId }: Ticket): string {
  if (closeCause === 'inactivity') return 'Closed because nobody wrote.';
  if (closeCause === 'channel_deleted')
    return 'Its channel was deleted by hand, so no closing transcript could be made.';
  if (!closedBy && !userId) return `Closed on request.${quote(closeReason)}`;
  return `Closed by ${personLabel(closedBy, 'the API')}.${quote(closeReason)}`;
}
