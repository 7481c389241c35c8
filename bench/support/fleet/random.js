import { hash } from 'node:crypto';

/** Numbers from 0 to below 1. The same seed gives the same numbers in every run. */
export function seededRandom(seed) {
  let count = 0;
  return () => hash('md5', `${seed} ${(count += 1)}`, 'buffer').readUInt32BE() / 2 ** 32;
}

export function oneOf(items, random) {
  return items[Math.floor(random() * items.length)];
}

/** Picks the nth item about 1/n as often as the first. */
export function oneOfWithSkew(items, random) {
  return items[Math.floor((items.length + 1) ** random()) - 1];
}

/** How often `oneOfWithSkew` picks this index. */
export function shareWithSkew(index, length) {
  return Math.log((index + 2) / (index + 1)) / Math.log(length + 1);
}

/** Does something at random moments, so often a second on average, until the result is called. */
export function atRandom(timesASecond, random, action) {
  const pauseMs = () => (-Math.log(1 - random()) * 1000) / timesASecond;
  let nextAt = performance.now() + pauseMs();
  const timer = setInterval(() => {
    for (; nextAt <= performance.now(); nextAt += pauseMs()) action();
  }, 20).unref();
  return () => clearInterval(timer);
}
