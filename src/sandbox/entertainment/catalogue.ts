// Every title, name and lyric here is made up.

export interface MadeUpSong {
  readonly id: number;
  readonly title: string;
  readonly artist: string;
  /** What LRCLIB has of it. */
  readonly words: 'plain' | 'synced' | 'instrumental' | 'none';
  readonly verses: number;
}

export const SONGS: readonly MadeUpSong[] = [
  { id: 101, title: 'Lantern Ferry', artist: 'The Velvet Gaskets', words: 'plain', verses: 16 },
  { id: 102, title: 'Lantern *Moth*', artist: 'Quill & Ohm', words: 'synced', verses: 2 },
  { id: 103, title: 'Lantern Interlude', artist: 'Quill & Ohm', words: 'instrumental', verses: 0 },
  { id: 104, title: 'Lantern Demo', artist: 'The Velvet Gaskets', words: 'none', verses: 0 },
  { id: 105, title: 'Turnip Static', artist: 'Marzipan Dynamo', words: 'plain', verses: 3 },
];

export function lyricsOf({ title, verses }: MadeUpSong): string {
  const verse = (number: number) =>
    [
      `Ferry ${number} hums across the tin canal,`,
      'a kettle keeps the time below the deck,',
      'we trade our spare umbrellas for a map,',
      `and sing ${title} to buoy ${number}.`,
    ].join('\n');
  return Array.from({ length: verses }, (_, index) => verse(index + 1)).join('\n\n');
}

const FIRSTS = ['Lantern', 'Gravel', 'Teacup', 'Copper', 'Walrus'];
const SECONDS = ['Semaphore', 'Regatta', 'Almanac', 'Switchyard', 'Observatory'];

/** 25 titles, with ids from 1. A movie and a show can share an id, as on TMDB. */
export function titles(ending = ''): { id: number; title: string }[] {
  return FIRSTS.flatMap((first) => SECONDS.map((second) => `${first} ${second}${ending}`)).map(
    (title, index) => ({ id: index + 1, title }),
  );
}

export const PLOT =
  'A lighthouse keeper inherits a railway, and has a week to find out where it goes.';

export interface Staging {
  /** Where pictures are said to be. Without it there are none, and a browser fetches nothing. */
  readonly pictures?: string;
  /** A search without a match finds everything, so that whatever is typed shows something. */
  readonly findsAnything?: boolean;
}

export function matching<Item>(
  items: readonly Item[],
  textOf: (item: Item) => string,
  query: string,
  { findsAnything }: Staging,
): readonly Item[] {
  const words = query.toLowerCase().split(/\s+/);
  const found = items.filter((item) =>
    words.every((word) => textOf(item).toLowerCase().includes(word)),
  );
  return found.length === 0 && findsAnything ? items : found;
}
