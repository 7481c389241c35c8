import { count, largestFirst } from '../fleet/figures.js';

/** How often each value comes. */
export function tally(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

/** A row that is met if nothing is wrong. Where `checked` is given, it must not be 0. */
export function noneOf(what, wrong, checked) {
  const examples = largestFirst(tally(wrong))
    .slice(0, 5)
    .map(([text, times]) => `\n      ${times} × ${text.slice(0, 200)}`);
  const among = checked === undefined ? '' : ` of ${count(checked)}`;
  return {
    what,
    figure: `${count(wrong.length)}${among}${examples.join('')}`,
    target: 'none',
    isMet: wrong.length === 0 && checked !== 0,
  };
}

/** Takes `[name, found, expected]` for each thing that was counted. */
export function exact(what, counts) {
  const wrong = counts
    .filter(([, found, expected]) => found !== expected)
    .map(([name, found, expected]) => `${name}: ${found} in place of ${expected}`);
  return noneOf(what, wrong, counts.length);
}
