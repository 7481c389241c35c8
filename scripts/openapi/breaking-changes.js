// What a client written against one document could notice in a later one. Anything may be added
// but a demand: new fields, optional inputs, operations, events and enum values break nobody.
import { operationsOf, resolve } from './document.js';

const TIERS = ['none', 'starter', 'pro', 'enterprise'];
const UPPER_LIMITS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];
const LOWER_LIMITS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];

/** The plain schemas that a union or a list of types stands for. */
function branchesOf(document, schema) {
  const { anyOf, oneOf, ...plain } = resolve(document, schema) ?? {};
  if (anyOf ?? oneOf) return (anyOf ?? oneOf).flatMap((branch) => branchesOf(document, branch));
  return Array.isArray(plain.type) ? plain.type.map((type) => ({ ...plain, type })) : [plain];
}

const valuesOf = (schema) => ('const' in schema ? [schema.const] : schema.enum);

class Comparison {
  /** The pairs being compared, so that a schema which holds itself ends. */
  open = new Set();

  constructor(before, after) {
    this.before = before;
    this.after = after;
  }

  /** Every old input needs a new branch that takes it; every new output an old one that reads it. */
  schema(at, old, now, way) {
    const pair = old?.$ref && `${old.$ref} ${now?.$ref}`;
    if (this.open.has(pair)) return [];
    if (pair) this.open.add(pair);

    const [olds, nows] = [branchesOf(this.before, old), branchesOf(this.after, now)];
    const fewest = (candidates) => candidates.sort((a, b) => a.length - b.length)[0];
    const isOpenUnion = resolve(this.after, now)?.discriminator;
    const changes =
      way === 'in' || isOpenUnion
        ? olds.flatMap((a) => fewest(nows.map((b) => this.branch(at, a, b, way))))
        : nows.flatMap((b) => fewest(olds.map((a) => this.branch(at, a, b, way))));
    this.open.delete(pair);
    return changes;
  }

  branch(at, old, now, way) {
    const [wide, narrow] = way === 'in' ? [now.type, old.type] : [old.type, now.type];
    if (wide && wide !== narrow && !(wide === 'number' && narrow === 'integer')) {
      return [`${at} was ${old.type ?? 'anything'} and can be ${now.type ?? 'anything'}`];
    }
    const changes = way === 'in' ? newDemands(at, old, now) : lostPromises(at, old, now);
    for (const [name, schema] of Object.entries(old.properties ?? {})) {
      const kept = now.properties?.[name];
      changes.push(
        ...(kept ? this.schema(`${at}.${name}`, schema, kept, way) : [`${at}.${name} is gone`]),
      );
    }
    for (const inner of ['items', 'additionalProperties']) {
      if (typeof old[inner] === 'object' && typeof now[inner] === 'object') {
        changes.push(...this.schema(`${at}[]`, old[inner], now[inner], way));
      }
    }
    (old.allOf ?? []).forEach((part, index) =>
      changes.push(...this.schema(at, part, now.allOf?.[index], way)),
    );
    return changes;
  }

  content(at, old, now, way) {
    return Object.entries(old?.content ?? {}).flatMap(([type, { schema }]) =>
      now?.content?.[type]
        ? this.schema(at, schema, now.content[type].schema, way)
        : [`${at} is no longer ${type}`],
    );
  }

  parameters(old, now) {
    const twin = (list, { name, in: place }) => list.find((p) => p.name === name && p.in === place);
    const demanded = now.filter(
      (parameter) => parameter.required && !twin(old, parameter)?.required,
    );
    return [
      ...demanded.map(({ name }) => `${name} is now required`),
      ...old.flatMap((parameter) => {
        const { name, schema } = parameter;
        const kept = twin(now, parameter);
        return kept ? this.schema(name, schema, kept.schema, 'in') : [`${name} is gone`];
      }),
    ];
  }

  route(old, now) {
    const renamed = ['operationId', 'x-access', 'x-scope'].filter((key) => old[key] !== now[key]);
    const isDearer = TIERS.indexOf(now['x-tier']) > TIERS.indexOf(old['x-tier']);
    const needsBody = now.requestBody?.required && !old.requestBody?.required;
    return [
      ...renamed.map((key) => `${key} was ${old[key]} and is ${now[key]}`),
      ...(isDearer ? [`the tier rose to ${now['x-tier']}`] : []),
      ...(needsBody ? ['a body is now required'] : []),
      ...this.parameters(old.parameters, now.parameters),
      ...this.content('body', old.requestBody, now.requestBody, 'in'),
      ...Object.entries(old.responses).flatMap(([status, response]) => {
        const kept = now.responses[status];
        if (kept) return this.content(`reply ${status}`, response, kept, 'out');
        return status < '400' ? [`reply ${status} is gone`] : [];
      }),
    ];
  }

  section(name, compare) {
    const current = operationsOf(this.after[name]);
    return operationsOf(this.before[name]).flatMap((old) => {
      const now = current.find(({ method, path }) => method === old.method && path === old.path);
      const changes = now ? compare(old, now) : ['it is gone'];
      return changes.map((change) => `${old.method} ${old.path}: ${change}`);
    });
  }
}

function newDemands(at, old, now) {
  const values = valuesOf(now);
  const isNarrowed = values && !valuesOf(old)?.every((value) => values.includes(value));
  const stricter = [
    ...UPPER_LIMITS.filter((key) => now[key] < (old[key] ?? Infinity)),
    ...LOWER_LIMITS.filter((key) => now[key] > (old[key] ?? -Infinity)),
    ...['pattern', 'format'].filter((key) => now[key] && now[key] !== old[key]),
    ...(isNarrowed ? ['enum'] : []),
  ];
  const required = (now.required ?? []).filter((name) => !old.required?.includes(name));
  return [
    ...stricter.map((key) => `${at} has a stricter ${key}`),
    ...required.map((name) => `${at}.${name} is now required`),
  ];
}

function lostPromises(at, old, now) {
  const optional = (old.required ?? []).filter(
    (name) => now.properties?.[name] && !now.required?.includes(name),
  );
  const changed = ['const', 'format', 'pattern'].filter(
    (key) => key in old && old[key] !== now[key],
  );
  const dropped = (old.enum ?? []).filter((value) => now.enum && !now.enum.includes(value));
  return [
    ...optional.map((name) => `${at}.${name} can now be missing`),
    ...changed.map((key) => `${at} has another ${key}`),
    ...dropped.map((value) => `${at} lost the value ${value}`),
  ];
}

export function breakingChanges(before, after) {
  const comparison = new Comparison(before, after);
  const lostNames = Object.keys(before.components.schemas).filter(
    (name) => !after.components.schemas[name],
  );
  return [
    ...comparison.section('paths', (old, now) => comparison.route(old, now)),
    ...comparison.section('webhooks', (old, now) =>
      comparison.content('event', old.requestBody, now.requestBody, 'out'),
    ),
    ...lostNames.map((name) => `the schema ${name} is gone, and SDKs name a type after it`),
  ];
}
