import type Stripe from 'stripe';
import type { Account } from './account.js';
import { find } from './api.js';

const DAY = 86_400;

export type Price = Pick<Stripe.Price, 'id' | 'object' | 'active' | 'currency' | 'type'> & {
  nickname: string;
  unit_amount: number;
  recurring: { interval: 'month' | 'year'; interval_count: number };
};

function price(nickname: string, unit_amount: number, interval: 'month' | 'year'): [string, Price] {
  const id = `price_${nickname.toLowerCase().replace(' ', '_')}`;
  const recurring = { interval, interval_count: 1 };
  const fixed = { object: 'price', active: true, currency: 'usd', type: 'recurring' } as const;
  return [id, { id, ...fixed, nickname, unit_amount, recurring }];
}

export const PRICES = new Map([
  price('Starter', 500, 'month'),
  price('Pro', 1500, 'month'),
  price('Enterprise', 4000, 'month'),
  price('Starter yearly', 5000, 'year'),
  price('Pro yearly', 15_000, 'year'),
  price('Enterprise yearly', 40_000, 'year'),
]);

/** In seconds. A month has 30 days here. */
export function periodLength({ recurring }: Price): number {
  return (recurring.interval === 'year' ? 365 : 30) * recurring.interval_count * DAY;
}

export function priceRoutes({ api }: Account): void {
  api.on('GET /v1/prices/:id', ({ param }) => find(PRICES, param('id')));
}
