import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { fundedBetween, sourcesOf } from './funding.js';

/** A step is a change of credit by a payment or a grant, or a bare number that is spent. */
function replay(steps) {
  let spent = 0;
  const changes = [];
  for (const step of steps) {
    if (typeof step === 'number') spent += step;
    else changes.push({ paymentIntentId: step[0], amount: step[1], spentBefore: spent });
  }
  return sourcesOf(changes, spent);
}

const fundedBy = (id, steps) => replay(steps).find((one) => one.paymentIntentId === id).stretches;

test('the oldest credit is spent first', () => {
  expect(fundedBy('a', [[null, 50], ['a', 100], ['b', 100], 200])).toEqual([{ from: 50, to: 150 }]);
});

test('credit that makes up a debt funds no later ad', () => {
  const steps = [['a', 100], 30, ['a', -100], ['b', 100], ['c', 100], 170];
  expect(fundedBy('b', steps)).toEqual([{ from: 30, to: 100 }]);
  expect(fundedBy('c', steps)).toEqual([{ from: 100, to: 200 }]);
});

test('a correction undoes a grant before it touches a payment', () => {
  expect(fundedBy('a', [['a', 100], [null, 50], [null, -50], 100])).toEqual([{ from: 0, to: 100 }]);
});

test('a payment goes on funding once its dispute is won, and a refund takes its end', () => {
  const [source] = replay([['a', 100], 30, ['a', -100], ['b', 80], 50, ['a', 100], 70]);
  expect(fundedBetween(source, 20, 60)).toEqual([
    { from: 20, to: 30 },
    { from: 80, to: 110 },
  ]);
});

test('in any history, each micro-dollar that was spent has exactly one source', () => {
  const action = fc.tuple(fc.constantFrom('a', 'b', 'grant', 'correct', 'spend'), fc.nat(100));
  fc.assert(
    fc.property(fc.array(action, { maxLength: 30 }), (actions) => {
      const credited = { a: 0, b: 0 };
      let [balance, spent] = [0, 0];
      const steps = actions.map(([kind, size]) => {
        const affordable = Math.max(0, Math.min(balance, size));
        const taken = kind === 'grant' ? size : -affordable;
        const amount = kind in credited ? size - credited[kind] : taken;
        balance += amount;
        if (kind in credited) credited[kind] = size;
        if (kind === 'spend') spent += affordable;
        return kind === 'spend' ? affordable : [kind in credited ? kind : null, amount];
      });
      const parts = replay(steps)
        .flatMap(({ stretches }) => stretches)
        .toSorted((a, b) => a.from - b.from);
      expect([...parts.map(({ from }) => from), spent]).toEqual([0, ...parts.map(({ to }) => to)]);
    }),
  );
});
