import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { allot, noUsage, SPARE_CALL_EVERY } from './allot.js';
import { Turns } from './turns.js';
import { URGENCIES } from './urgency.js';

/** Processes that ask as they are told to. Each is a function from the time to what it has waiting. */
function simulate(limit, seconds, ...demands) {
  const usage = noUsage();
  const calls = [];
  const askAt = demands.map(() => 0);
  for (let now = 10_000; now < 10_000 + seconds * 1000; now += 1) {
    demands.forEach((demandAt, process) => {
      const demand = new Map(Object.entries(demandAt(now - 10_000, calls)));
      if (now < askAt[process] || demand.size === 0) return;
      const request = { processId: String(process), demand, limit, now };
      const { allowed, askAgainInMs } = allot(usage, request);
      calls.push(...allowed.map((urgency) => ({ at: now - 10_000, urgency, process })));
      askAt[process] = now + askAgainInMs;
    });
  }
  return calls;
}

const shareOf = (calls, urgency) =>
  calls.filter((call) => call.urgency === urgency).length / calls.length;

test('no second holds more calls than the limit, whoever asks for what', () => {
  const demand = fc.dictionary(fc.constantFrom(...URGENCIES), fc.integer({ min: 1, max: 80 }));
  fc.assert(
    fc.property(fc.constantFrom(1, 5, 50), fc.array(demand, { maxLength: 3 }), (limit, demands) => {
      const calls = simulate(limit, 4, ...demands.map((steady) => () => steady));
      expect(calls.filter(({ at }, index) => at - calls[index - limit]?.at < 1000)).toEqual([]);
    }),
    { numRuns: 40 },
  );
});

test.each([5, 50])('a backlog uses nearly all of a limit of %i', (limit) => {
  const calls = simulate(limit, 20, () => ({ timely_roles: 16 }));
  expect(calls.length).toBeGreaterThan(limit * 20 * 0.92);
});

test("one process's announcements go before another's boards, which still get a share", () => {
  const calls = simulate(
    50,
    20,
    () => ({ timely_messages: 16 }),
    () => ({ cosmetic_messages: 12, upkeep: 4 }),
  );
  expect(calls.length).toBeGreaterThan(850);
  expect(shareOf(calls, 'timely_messages')).toBeCloseTo(1 - 1 / SPARE_CALL_EVERY, 1);
  for (const urgency of ['cosmetic_messages', 'upkeep'])
    expect(shareOf(calls, urgency)).toBeGreaterThan(0.03);
});

test("a person's call finds room at once, though another process has a backlog", () => {
  const isServed = (calls) => calls.some(({ urgency }) => urgency === 'waiting');
  const calls = simulate(
    50,
    6,
    () => ({ cosmetic_messages: 500 }),
    (now, made) => (now >= 4321 && !isServed(made) ? { waiting: 1 } : {}),
  );
  expect(calls.find(({ urgency }) => urgency === 'waiting').at - 4321).toBeLessThan(150);
});

test('a process that has stopped asking holds nobody back', () => {
  const calls = simulate(
    50,
    4,
    (now) => (now < 1000 ? { waiting: 500 } : {}),
    () => ({ upkeep: 4 }),
  );
  expect(calls.filter(({ at }) => at >= 2000).length).toBeGreaterThan(80);
});

test('after a 429 for the global limit, calls are spaced wider for a while', () => {
  const usage = noUsage();
  const ask = (now, wasLimited = false) =>
    allot(usage, { processId: '', demand: new Map([['waiting', 1]]), limit: 1, now, wasLimited })
      .allowed.length;
  expect([ask(10_000), ask(11_050, true), ask(11_080)]).toEqual([1, 0, 1]);
  expect([ask(400_000), ask(401_050)]).toEqual([1, 1]);
});

test('guilds take turns, however much one of them has waiting', () => {
  const turns = new Turns();
  for (const item of ['a1', 'a2', 'a3', 'b1', 'c1', 'c2']) turns.add(item[0], item);
  turns.remove('c', 'c1');
  expect(Array.from({ length: turns.size }, () => turns.take())).toEqual([
    'a1',
    'b1',
    'c2',
    'a2',
    'a3',
  ]);
});
