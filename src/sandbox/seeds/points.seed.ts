import type { Seed } from './stage.js';

const GIFTS = [
  ['250', 'Won the autumn tournament'],
  ['120', 'Hosted game night'],
  ['75.50', 'Drew the server banner'],
  ['40', 'Helped newcomers'],
  ['15', 'Found a bug'],
] as const;

export const seed: Seed = async (stage) => {
  for (const [index, [amount, reason]] of GIFTS.entries()) {
    await stage.api('POST', 'points/credits', { user_id: stage.member(index), amount, reason });
  }
  await stage.api('POST', 'points/transfers', {
    from_user_id: stage.member(0),
    to_user_id: stage.member(6),
    amount: '30',
    reason: 'Thanks for the carry',
  });
};
