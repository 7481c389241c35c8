/** The part of JSON Schema that settings use. */
export interface Schema {
  type?: string | string[];
  title?: string;
  description?: string;
  'x-kind'?: string;
  default?: unknown;
  const?: unknown;
  enum?: string[];
  pattern?: string;
  minimum?: number;
  maximum?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
}

export function recordOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' ? { ...value } : {};
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function textOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

/** A nullable schema as the one that it wraps. */
export function unwrap(schema: Schema): Schema & { isNullable: boolean } {
  const types = [schema.type ?? schema.anyOf?.map(({ type }) => type)].flat(2);
  const inner = schema.anyOf?.find(({ type }) => type !== 'null');
  const type = types.find((one) => one !== 'null');
  return { ...schema, ...inner, type, isNullable: types.includes('null') };
}

/** What a new entry of a list starts as. */
export function blankOf(given: Schema): unknown {
  if ('default' in given) return given.default;
  const { isNullable, type, properties = {}, required = [], ...schema } = unwrap(given);
  if (isNullable) return null;
  if (type === 'object') {
    const needed = Object.entries(properties).filter(
      ([key, inner]) => required.includes(key) || 'default' in inner,
    );
    return Object.fromEntries(needed.map(([key, inner]) => [key, blankOf(inner)]));
  }
  if (type === 'integer' || type === 'number') return Math.max(0, schema.minimum ?? 0);
  if (type === 'array') return [];
  return type === 'boolean' ? false : (schema.enum?.[0] ?? '');
}

export function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
