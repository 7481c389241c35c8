import {
  card,
  escapeText,
  linkButton,
  type Message,
  row,
  success,
  type Tier,
  tierName,
  timeTag,
  userMention,
} from '../../../../platform/index.js';
import { STORE_NAMES } from '../offers.service.js';
import { isLive } from '../seats/seat-rules.js';
import type { Provider, Seat, SeatStatus } from '../seats/seat.entities.js';
import type { HeldSeat } from '../seats/seats.service.js';

const SHOWN_SEATS = 10;

const PROVIDER_NAMES: Record<Provider, string> = { ...STORE_NAMES, operator: 'granted' };

const STATUS_NOTES: Partial<Record<SeatStatus, string>> = {
  pending: 'waiting for the first payment',
  trialing: 'on trial',
  past_due: '**a payment failed**',
  suspended: '**on hold** until it is paid',
};

function placeOf({ guildId, guildName }: HeldSeat): string {
  return guildId ? `in ${guildName ?? `server ${guildId}`}` : 'free';
}

export function seatLabel(seat: HeldSeat): string {
  return `${tierName(seat.tier)} (${PROVIDER_NAMES[seat.provider]}), ${placeOf(seat)}`;
}

function termOf(seat: Seat): string | undefined {
  if (!isLive(seat)) return undefined;
  if (seat.endsAt) return `ends ${timeTag(seat.endsAt)}`;
  return seat.renewsAt ? `renews ${timeTag(seat.renewsAt, 'D')}` : undefined;
}

function lines<T>(items: readonly T[], partsOf: (item: T) => (string | undefined)[]): string[] {
  const shown = items
    .slice(0, SHOWN_SEATS)
    .map((item) => partsOf(item).filter(Boolean).join(' · '));
  return items.length > SHOWN_SEATS ? [...shown, `…and ${items.length - SHOWN_SEATS} more`] : shown;
}

/** Others' seats show who and until when, but nothing of their payments. */
export function statusView(
  license: { tier: Tier; seats: readonly Seat[] },
  held: readonly HeldSeat[],
  portalUrls: readonly string[],
): Message {
  const here = lines(license.seats, (seat) => [
    `${tierName(seat.tier)}, activated by ${seat.userId ? userMention(seat.userId) : "the bot's operator"}`,
    seat.endsAt ? termOf(seat) : undefined,
  ]);
  const live = held.filter(isLive);
  const inUse = live.filter(({ guildId }) => guildId).length;
  const own = lines(held, (seat) => [
    escapeText(seatLabel(seat)),
    STATUS_NOTES[seat.status],
    termOf(seat),
    seat.provider === 'whop' || seat.provider === 'discord'
      ? `changed at ${STORE_NAMES[seat.provider]}`
      : undefined,
  ]);
  const portals = portalUrls.map((url, index) =>
    linkButton(url, index === 0 ? 'Manage billing' : `Manage billing (${index + 1})`),
  );

  return card(
    {
      title:
        license.tier === 'none'
          ? 'This server has no tier'
          : `This server has ${tierName(license.tier)}`,
      description: [
        ...(here.length > 0 ? here : ['No seat is active here.']),
        '',
        `**Your seats:** ${live.length} held, ${inUse} in use, ${live.length - inUse} free`,
        ...(own.length > 0 ? own : ['Get one with `/premium buy`.']),
      ].join('\n'),
    },
    ...(portals.length > 0 ? [row(...portals)] : []),
  );
}

export function moveReceipt(seat: Seat, tier: Tier): Message {
  const now =
    tier === 'none' ? 'This server has no tier now.' : `This server has ${tierName(tier)}.`;
  return seat.guildId
    ? success('Seat activated', `Your ${tierName(seat.tier)} seat is active here. ${now}`)
    : success(
        'Seat freed',
        `Your ${tierName(seat.tier)} seat is free, and its subscription goes on. ${now} Nothing was deleted.`,
      );
}
