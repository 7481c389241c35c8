import { expect, test } from 'vitest';
import { Auction } from './auction.js';

const DRAWS = 20_000;
const audience = { languages: ['en'], topics: ['art', 'food'], devices: [] };

function offer(id, fields = {}) {
  const targeting = { languages: [], topics: [], devices: [] };
  return { id, targetType: 'views', bid: 1000, views: 0, charges: 0, ...targeting, ...fields };
}

/** Each offer's share of the draws, to one decimal place. */
function shares(offers, mayRun = () => true) {
  const auction = new Auction(offers);
  const drawn = Array.from({ length: DRAWS }, () => auction.draw(audience, mayRun)?.id);
  return Object.fromEntries(
    [...Map.groupBy(drawn, String)].map(([id, { length }]) => [
      id,
      Math.round((length / DRAWS) * 10) / 10,
    ]),
  );
}

test('offers are drawn in proportion to their bids, however many of their topics fit', () => {
  const offers = [
    offer('broad', { bid: 2000 }),
    offer('twice', { topics: ['art', 'food'], languages: ['en', 'de'], bid: 2000 }),
    offer('dear', { topics: ['art'], bid: 6000 }),
    offer('elsewhere', { languages: ['de'] }),
    offer('off topic', { topics: ['music'] }),
    offer('on phones', { devices: ['mobile'] }),
  ];
  expect(shares(offers)).toEqual({ broad: 0.2, twice: 0.2, dear: 0.6 });
});

test("a click's bid is weighed by how often the ad is clicked", () => {
  const clicks = { targetType: 'clicks', bid: 50_000 };
  const offers = [
    offer('views'),
    offer('new', clicks),
    offer('popular', { ...clicks, views: 9800, charges: 1596 }),
  ];
  expect(shares(offers)).toEqual({ views: 0.1, new: 0.1, popular: 0.8 });
});

test('a small offer is found behind a large one that cannot run', () => {
  const offers = [offer('large', { bid: 1e9 }), offer('small', { bid: 1 })];
  expect(shares(offers, ({ id }) => id === 'small')).toEqual({ small: 1 });
  expect(shares(offers, () => false)).toEqual({ undefined: 1 });
});
