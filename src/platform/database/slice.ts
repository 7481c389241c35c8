/** One page of a list: after a number of rows, or, where the newest comes first, before an id. */
export interface Slice {
  readonly limit: number;
  readonly offset?: number;
  readonly before?: string;
}

export function olderThan({ before }: Slice): { id?: { $lt: string } } {
  return before ? { id: { $lt: before } } : {};
}

export function newestFirst({ limit, offset }: Slice) {
  return { orderBy: { id: 'desc' }, limit, offset } as const;
}
