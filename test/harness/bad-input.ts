import { resolve } from '../../scripts/openapi/document.js';

/** What a careless client sends in place of a field, by kind. `undefined` leaves it out. */
export const FAULTS = {
  missing: [undefined, null, ''],
  wrongType: [true, 1.5, 'text', [], {}, [null], [[]], { a: {} }],
  nul: ['\0', 'a\0b', '1\0', '\ud800', ['\0'], { '\0': '\0' }],
  outOfRange: [
    ...['0', '-1', '9223372036854775807', '9223372036854775808', '9'.repeat(40), '1e400'],
    ...[-1, 2 ** 31, 2 ** 53 - 1, -(2 ** 53 - 1), 1e300],
    ...['0000-01-01T00:00:00Z', '9999-12-31T23:59:59-23:59', '0000-01-01', '2027-02-31'],
  ],
  oversized: ['x'.repeat(3000), '9'.repeat(3000), Array(1500).fill('1')],
};

export const BAD_BODIES = [
  ...['', '{', 'null', '[]', '"text"', '{"__proto__":{"a":1}}', '{"\\u0000":1}'],
  '['.repeat(5000) + ']'.repeat(5000),
  JSON.stringify({ filler: 'x'.repeat(300_000) }),
];

const ID_PATTERN = '^[1-9]\\d{0,18}$';

/**
 * A value that fits the schema where it can, so that a request with one fault gets far. `known`
 * gives `id`, `time`, and values by a field's name for what no schema can tell.
 */
export function sampleOf(document, reference, known, withOptional = true) {
  const schema = resolve(document, reference) ?? {};
  const sample = (inner) => sampleOf(document, inner, known, withOptional);
  const branches = schema.anyOf ?? schema.oneOf;
  if (branches) return sample(branches[0]);
  if (schema.pattern === ID_PATTERN) return known.id;
  if (schema.format === 'date-time') return known.time;
  if (schema.format === 'date') return known.time.slice(0, 10);
  const given = schema.const ?? schema.example ?? schema.enum?.[0];
  if (given !== undefined) return given;

  const [type] = [schema.type].flat();
  if (type === 'array') return [sample(schema.items)];
  if (type === 'boolean') return true;
  if (type === 'integer' || type === 'number') return Math.max(1, schema.minimum ?? 1);
  if (type === 'string') return schema.default ?? 'a'.repeat(schema.minLength ?? 1);

  const fields = Object.entries(schema.properties ?? {})
    .filter(([name]) => withOptional || schema.required?.includes(name) || name in known.fields)
    .map(([name, inner]) => [
      name,
      /url$/.test(name) ? 'https://example.invalid/' : (known.fields[name] ?? sample(inner)),
    ]);
  return Object.fromEntries(fields);
}

/** The keys that lead to each value inside this one. */
export function placesIn(value, path = []) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [
    [...path, key],
    ...placesIn(value[key], [...path, key]),
  ]);
}

export function replaced(value, [key, ...rest], fault) {
  if (key === undefined) return fault;
  return Object.assign(structuredClone(value), { [key]: replaced(value[key], rest, fault) });
}
