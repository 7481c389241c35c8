/** Marks that most of Galvan's formats give a meaning to. */
const COMMON = [' ', '\n', '\r', '0', '1', 'a', '.', ',', '"', '\\', '\u0301\u0316'];
const ENDINGS = ['', '\0', ' \0', '\n\0 x'];

export function seeded(seed) {
  let state = seed;
  const below = (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

/** An input is a unit that is repeated between a head and a tail, so it can have any length. */
export function textOf({ head, unit, tail }, length) {
  return head + unit.repeat(Math.ceil(length / unit.length)) + tail;
}

function mutated(text, marks, { below, pick }) {
  let result = text;
  for (let edits = below(4); edits > 0; edits -= 1) {
    const at = below(result.length + 1);
    result = result.slice(0, at) + pick(['', ...marks]) + result.slice(at + below(3));
  }
  return result;
}

/** The known worst cases, then a mark or a piece of a sample, repeated somewhere in that sample. */
export function* inputsFor({ samples, worst = [] }, count, random) {
  const { below, pick } = random;
  for (const [head, unit, tail] of worst) yield { head, unit, tail };
  for (let made = 0; made < count; made += 1) {
    const original = pick(samples);
    const marks = [...COMMON, ...new Set(original)];
    const sample = below(2) ? original : mutated(original, marks, random);
    const at = below(4) ? below(sample.length + 1) : 0;
    const piece = sample.slice(at, at + 1 + below(12)) || ' ';
    yield {
      head: sample.slice(0, at),
      unit: pick([piece, piece[0], pick(marks), pick(marks) + pick(marks), piece + pick(marks)]),
      tail: pick([sample.slice(at), ...ENDINGS]),
    };
  }
}
