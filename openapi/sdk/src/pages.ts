export interface Page {
  data: unknown[];
  next_cursor: string | null;
}

/** Await it for one page, or use `for await` for every row from there on. */
export type Pages<P extends Page> = Promise<P> & AsyncIterable<P['data'][number]>;

export function pagesOf<P extends Page>(fetchPage: (cursor?: string) => Promise<P>): Pages<P> {
  const first = fetchPage();
  return Object.assign(first, {
    async *[Symbol.asyncIterator]() {
      let page = await first;
      yield* page.data;
      while (page.next_cursor) {
        page = await fetchPage(page.next_cursor);
        yield* page.data;
      }
    },
  });
}
