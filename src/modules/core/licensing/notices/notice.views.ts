import { tierName } from '../../../../platform/index.js';
import type { Provider, Seat } from '../seats/seat.entities.js';
import type { SeatNotice } from './notice.entities.js';

/** How a medium writes the parts of a notice. No notice names the product, for white label. */
export interface Wording {
  readonly time: (instant: Date) => string;
  /** Nothing while the seat is free, or its server is not known. */
  readonly server: string | undefined;
  readonly holder: string | undefined;
}

const BUY = 'To get a seat, run /premium buy in the server.';

const WHERE_TO_MANAGE: Record<Provider, string> = {
  stripe: 'run /premium status in a server and press Manage billing',
  whop: 'open the membership in your Whop account',
  discord: "open Subscriptions in Discord's settings",
  operator: "ask the bot's operator",
};

function loss({ loweredTo }: SeatNotice): string[] {
  if (!loweredTo) return [];
  const tier = loweredTo === 'none' ? 'no tier' : tierName(loweredTo);
  return [`The server has ${tier} now. Nothing was deleted.`];
}

/** For the seat's holder, who alone hears of its payments. */
export function holderText(notice: SeatNotice, seat: Seat, { time, server }: Wording): string {
  const name = `${tierName(seat.tier)} seat${server ? ` in ${server}` : ''}`;
  const manage = WHERE_TO_MANAGE[seat.provider];
  const end = time(seat.endsAt ?? notice.occasion);
  switch (notice.kind) {
    case 'trial_ending':
      return seat.endsAt
        ? `The trial of your ${name} ends on ${end}, and is set not to renew. To keep the seat, ${manage}.`
        : `The trial of your ${name} ends on ${end}, and the first payment is due then. To cancel, or to check how you pay, ${manage}.`;
    case 'grant_ending':
      return `Your ${name} ends on ${end}. ${BUY}`;
    case 'payment_failed':
      return `The payment for your ${name} failed or is overdue. The seat works until ${end}. To pay, ${manage}.`;
    case 'lapsed': {
      const [what, next] =
        seat.status === 'ended'
          ? ['has ended', BUY]
          : ['is on hold: a payment is missing, refunded or disputed', `To settle it, ${manage}.`];
      return [`Your ${name} ${what}.`, ...loss(notice), next].join(' ');
    }
  }
}

/** For those who run the seat's server. It says until when, and nothing of the payments. */
export function serverText(notice: SeatNotice, seat: Seat, wording: Wording): string {
  const { time, server = 'this server', holder } = wording;
  const heldBy = holder ? `, held by ${holder},` : '';
  const name = `${tierName(seat.tier)} seat in ${server}${heldBy}`;
  const end = time(seat.endsAt ?? notice.occasion);
  switch (notice.kind) {
    case 'trial_ending':
      return `The trial of the ${name} ends on ${end}. The seat goes on only if its holder pays for it.`;
    case 'grant_ending':
      return `The ${name} ends on ${end}. ${BUY}`;
    case 'payment_failed':
      return `The ${name} stops on ${end} unless its holder renews it. ${BUY}`;
    case 'lapsed':
      return [`The ${name} has stopped.`, ...loss(notice), BUY].join(' ');
  }
}

/** For the holder of `seat`, whose server has the subscription `other` as well. */
export function secondSeatText(seat: Seat, other: Seat, server = 'its server'): string {
  return [
    `Your ${tierName(seat.tier)} seat shares ${server} with another subscription, for ${tierName(other.tier)}.`,
    'Both are billed, and a server has only the better tier.',
    `If that was not meant, use yours in another server with /premium activate, or cancel it: ${WHERE_TO_MANAGE[seat.provider]}.`,
  ].join(' ');
}
