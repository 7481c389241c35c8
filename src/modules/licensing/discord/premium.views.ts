import { type APIButtonComponent, ButtonStyle, ComponentType } from 'discord-api-types/v10';
import {
  card,
  escapeText,
  includesTier,
  linkButton,
  type Message,
  row,
  success,
  type Tier,
  tierName,
  timeTag,
  userMention,
} from '../../../platform/index.js';
import type { PaidTier } from '../offers.js';
import { isLive } from '../seats/seat-rules.js';
import type { Provider, Seat, SeatStatus } from '../seats/seat.entities.js';
import type { HeldSeat } from '../seats/seats.js';

const SHOWN_SEATS = 10;

const PROVIDER_NAMES: Record<Provider, string> = {
  stripe: 'Stripe',
  discord: 'Discord',
  whop: 'Whop',
  operator: 'granted',
};

const STATUS_NOTES: Partial<Record<SeatStatus, string>> = {
  pending: 'waiting for the first payment',
  trialing: 'on trial',
  past_due: '**a payment failed**',
  suspended: '**on hold** until it is paid',
};

const CONTENTS: Record<PaidTier, string> = {
  starter:
    'Voltage, rewards, points, leveling, claims, raffles, duels, the shop, vouchers, forms, Google Sheets, voice time, role tools, party tools, statistics, a public leaderboard and the API.',
  pro: 'Everything in Starter, with moderation, games, map bans and drafts, entertainment, Steam and Minecraft look-ups, your own leaderboard, announcement and rich list embeds, and raffles that require a follow on X.',
  enterprise:
    "Everything in Pro, with tickets, the voice queue, the audio tools, and the bot's own name and picture here.",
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

export interface Shelf {
  readonly tier: PaidTier;
  readonly links: readonly { store: Provider; url: string }[];
  readonly skuId: string | undefined;
}

function buttonsOf({ tier, links, skuId }: Shelf): APIButtonComponent[] {
  const buttons = links.map(({ store, url }) =>
    linkButton(url, `${tierName(tier)} with ${PROVIDER_NAMES[store]}`),
  );
  return skuId
    ? [{ type: ComponentType.Button, style: ButtonStyle.Premium, sku_id: skuId }, ...buttons]
    : buttons;
}

export function shopView(
  shelves: readonly Shelf[],
  holdsStripeSeat: boolean,
  freeTier: Tier,
): Message {
  const upgrade =
    'To change the tier of a seat that you hold, use Manage billing in `/premium status`.';
  return card(
    {
      title: 'Get a seat',
      description: [
        'A seat gives its tier to one server at a time. These links are yours, and work for an hour.',
        ...(holdsStripeSeat ? [upgrade] : []),
      ].join('\n'),
      fields: shelves.map(({ tier }) => ({
        name: includesTier(freeTier, tier)
          ? `${tierName(tier)} (every server has this already)`
          : tierName(tier),
        value: CONTENTS[tier],
      })),
    },
    ...shelves.map((shelf) => row(...buttonsOf(shelf))),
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

export { CONTENTS as TIER_CONTENTS };
