import { expect, test } from 'vitest';
import { nextCycleEnd } from './schedule.js';

test.each([
  ['midweek', '2027-01-06T12:00Z', 'monday 00:00 UTC', '2027-01-11T00:00Z'],
  ['exactly at an end', '2027-01-11T00:00Z', 'monday 00:00 UTC', '2027-01-18T00:00Z'],
  ['later the same day', '2027-01-08T10:00Z', 'friday 18:30 UTC', '2027-01-08T18:30Z'],
  [
    'a zone that is a day ahead',
    '2027-01-10T12:00Z',
    'monday 00:00 Pacific/Auckland',
    '2027-01-17T11:00Z',
  ],
  [
    'a time that spring skips',
    '2027-03-27T00:00Z',
    'sunday 02:30 Europe/Berlin',
    '2027-03-28T01:30Z',
  ],
  [
    'a time that autumn repeats',
    '2027-10-30T00:00Z',
    'sunday 02:30 Europe/Berlin',
    '2027-10-31T00:30Z',
  ],
  [
    'between the two repeats',
    '2027-10-31T00:30Z',
    'sunday 02:30 Europe/Berlin',
    '2027-11-07T01:30Z',
  ],
])('%s', (_case, after, schedule, end) => {
  const [weekday, time, timeZone] = schedule.split(' ');
  expect(nextCycleEnd(new Date(after), { weekday, time, timeZone })).toEqual(new Date(end));
});
