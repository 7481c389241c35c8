import { expect, test } from 'vitest';
import { dayAround, nextAnniversary, weekAround } from './periods.js';

test('a day with a clock change has 23 hours', () => {
  expect(dayAround(new Date('2027-03-28T12:00:00Z'), 'Europe/Berlin')).toEqual({
    from: new Date('2027-03-27T23:00:00Z'),
    until: new Date('2027-03-28T22:00:00Z'),
  });
});

test("Sunday evening in UTC is already Tokyo's next week", () => {
  const at = new Date('2027-01-10T16:00:00Z');
  expect(weekAround(at, 'UTC').from).toEqual(new Date('2027-01-04T00:00:00Z'));
  expect(weekAround(at, 'Asia/Tokyo').from).toEqual(new Date('2027-01-10T15:00:00Z'));
});

test.each([
  [1, '2027-01-31T12:00:00Z', '2027-02-28T00:00:00Z'],
  [1, '2027-02-28T00:00:00Z', '2027-03-31T00:00:00Z'],
  [3, '2027-09-01T00:00:00Z', '2027-10-31T00:00:00Z'],
  [12, '2027-02-01T00:00:00Z', '2028-01-31T00:00:00Z'],
])('every %i months from 31 January, the one after %s is %s', (months, after, next) => {
  const anchor = new Date('2027-01-31T12:00:00Z');
  expect(nextAnniversary(anchor, months, new Date(after), 'UTC')).toEqual(new Date(next));
});
