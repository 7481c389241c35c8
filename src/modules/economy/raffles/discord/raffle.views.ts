import {
  arg,
  button,
  card,
  defineComponent,
  escapeText,
  formatCount,
  linkButton,
  type Message,
  plural,
  pointsText,
  roleMention,
  row,
  success,
  timeTag,
  toDecimal,
  userMention,
  warning,
} from '../../../../platform/index.js';
import type { Raffle, RaffleEntry } from '../raffles.entities.js';
import type { Proof } from '../http/raffles.schemas.js';
import { pointsLabel } from '../../purchases/index.js';

const member = { access: 'member', args: { raffleId: arg.id } } as const;

/** It carries the cost that the panel showed. */
export const enterButton = defineComponent({
  ...member,
  name: 'raffle.enter',
  args: { ...member.args, cost: pointsText },
});
export const ownEntryButton = defineComponent({ ...member, name: 'raffle.mine' });
export const proofButton = defineComponent({ ...member, name: 'raffle.proof' });

function entrant({ userId }: RaffleEntry): string {
  return userId ? userMention(userId) : 'An erased member';
}

function rulesOf({ requiredRoleId, requiredFollows, multipliers }: Raffle) {
  return [
    { name: 'Required role', value: requiredRoleId ? roleMention(requiredRoleId) : '' },
    {
      name: 'Follow on X',
      value: requiredFollows
        .map((name) => `[@${escapeText(name)}](https://x.com/${name})`)
        .join(', '),
    },
    {
      name: 'Extra tickets',
      value: multipliers
        .map(({ roleId, multiplier }) => `${roleMention(roleId)} ×${multiplier}`)
        .join(', '),
    },
  ].filter(({ value }) => value);
}

function resultOf(raffle: Raffle, winners: readonly RaffleEntry[]): string {
  if (raffle.status === 'cancelled') return 'This raffle was cancelled, and every entry refunded.';
  if (raffle.entrantCount === 0) return 'Nobody entered.';
  const lines = winners.map(
    (winner) => `🏆 ${entrant(winner)} · ${pointsLabel(winner.prize ?? 0n)}`,
  );
  return lines.join('\n') || 'Nobody who entered can win, so every entry was refunded.';
}

export function raffleView(raffle: Raffle, winners: readonly RaffleEntry[]): Message {
  const { id: raffleId, seed, closedAt } = raffle;
  const fact = (name: string, value: string) => ({ name, value, inline: true });
  const description = [escapeText(raffle.description ?? ''), closedAt && resultOf(raffle, winners)];
  const enter = button(enterButton.id({ raffleId, cost: toDecimal(raffle.cost) }), 'Enter Raffle', {
    style: 'success',
  });
  return card(
    {
      tone: closedAt ? 'warning' : 'brand',
      title: `🎟️ ${escapeText(raffle.name)}`,
      description: description.filter(Boolean).join('\n\n') || undefined,
      fields: [
        fact('Cost', pointsLabel(raffle.cost)),
        fact('Pot', pointsLabel(raffle.pot)),
        fact('Winners', formatCount(raffle.winnerCount)),
        fact(
          'Entered',
          `${plural(raffle.entrantCount, 'member')}, ${plural(raffle.ticketCount, 'ticket')}`,
        ),
        fact(closedAt ? 'Closed' : 'Ends', timeTag(closedAt ?? raffle.endsAt)),
        ...rulesOf(raffle),
        { name: 'SHA-256 of the seed', value: `\`${raffle.seedHash}\`` },
        ...(seed ? [{ name: 'Seed', value: `\`${seed}\`` }] : []),
      ],
      footer: { text: `Raffle ID: ${raffleId}` },
    },
    row(
      ...(closedAt ? [] : [enter]),
      button(ownEntryButton.id({ raffleId }), 'My Entry'),
      ...(seed ? [button(proofButton.id({ raffleId }), 'Check the draw')] : []),
    ),
  );
}

export function winnersNotice(raffle: Raffle, winners: readonly RaffleEntry[]): Message {
  const users = winners.flatMap(({ userId }) => userId ?? []);
  return {
    ...success(`${escapeText(raffle.name)} has ended`, resultOf(raffle, winners)),
    content: users.map(userMention).join(' '),
    mentions: { users },
  };
}

const RULES_AT_THE_DRAW =
  'The rules are checked again at the draw. An entry that no longer meets them is skipped, and ' +
  'what it paid stays in the pot, unless the rule was added later.';

export function ownEntryView(entry: RaffleEntry | null): Message {
  if (!entry) return warning('No entry', 'You have not entered this raffle.');
  return card({
    tone: 'success',
    title: 'You are in',
    description: entry.prize ? `You won **${pointsLabel(entry.prize)}**.` : RULES_AT_THE_DRAW,
    fields: [
      { name: 'Entry', value: `No. ${entry.number}`, inline: true },
      { name: 'Tickets', value: `${entry.tickets} (multiplier ×${entry.tickets})`, inline: true },
      { name: 'Paid', value: pointsLabel(entry.paid), inline: true },
      { name: 'Entered', value: timeTag(entry.createdAt, 'f'), inline: true },
    ],
  });
}

export function followPrompt(detail: string, url: string): Message {
  return card(
    {
      tone: 'warning',
      title: 'A follow is needed',
      description: `${escapeText(detail)} The link is yours alone, and lasts 15 minutes.`,
    },
    row(linkButton(url, 'Link your X account')),
  );
}

export function proofView(proof: Proof): Message {
  const steps = [
    '1. The SHA-256 of the seed is the hash that the panel showed from the start.',
    '2. Line up the tickets of all entries, by entry number, and count them from 0.',
    '3. In round N, the SHA-256 of `SEED:N` as a number, modulo the tickets in line, is the ticket drawn.',
    '4. Its entry leaves the line. It wins, unless its member has left, is banned or no longer meets the rules.',
  ];
  return {
    ...card({ title: 'Check the draw', description: steps.join('\n') }),
    files: [{ name: 'draw.json', data: Buffer.from(JSON.stringify(proof)) }],
  };
}

export function raffleList(raffles: readonly Raffle[]): Message {
  const lines = raffles.map(
    ({ id, name, status, cost, entrantCount, endsAt, closedAt }) =>
      `**${escapeText(name)}** · \`${id}\`\n${closedAt ? status : 'ends'} ${timeTag(closedAt ?? endsAt)} · ${pointsLabel(cost)} · ${formatCount(entrantCount)} entered`,
  );
  return card({ title: 'Raffles', description: lines.join('\n') || 'There are none.' });
}

export function entryList(raffle: Raffle, entries: readonly RaffleEntry[]): Message {
  const totals = `${plural(raffle.entrantCount, 'member')} · ${plural(raffle.ticketCount, 'ticket')} · ${pointsLabel(raffle.pot)}`;
  const lines = entries.map(
    (entry) =>
      `${entrant(entry)} · ${plural(entry.tickets, 'ticket')} (×${entry.tickets}) · ${pointsLabel(entry.paid)}`,
  );
  return card({
    title: `Entries of ${escapeText(raffle.name)}`,
    description: [`**${totals}**`, ...lines].join('\n'),
  });
}
