import type { RawBuilder } from 'kysely';

const marked = new WeakSet<object>();
const names = new Map<string, string>();

/**
 * Has each connection parse and plan this statement once. It is for short statements on a hot path
 * whose text never varies, and whose best plan does not depend on their values.
 */
export function prepared<Row>(query: RawBuilder<Row>): RawBuilder<Row> {
  marked.add(query);
  return query;
}

export function preparedName(query: object, text: string): string | undefined {
  if (!marked.has(query)) return undefined;
  if (!names.has(text)) names.set(text, `galvan_${names.size}`);
  return names.get(text);
}
