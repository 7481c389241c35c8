import { z } from 'zod';

/** What a detail card shows. All of it is a service's plain text. */
const profile = z.object({
  title: z.string(),
  tagline: z.string().optional(),
  summary: z.string().optional(),
  picture: z.string().optional(),
  /** Pairs, since a stored object loses its order. */
  facts: z.array(z.tuple([z.string(), z.string()])),
  links: z.array(z.tuple([z.string(), z.string()])),
  credit: z.string(),
});
export type Profile = z.infer<typeof profile>;

const song = z.object({
  id: z.number(),
  title: z.string(),
  artist: z.string(),
  url: z.string().optional(),
  picture: z.string().optional(),
});
export type Song = z.infer<typeof song>;

const screenTitle = z.object({ medium: z.enum(['movie', 'tv']), id: z.number() });
export type ScreenTitle = z.infer<typeof screenTitle>;
export type Medium = ScreenTitle['medium'];

const entry = z.object({
  name: z.string(),
  note: z.string(),
  /** Its whole card, or what to ask for when it is opened. */
  subject: z.union([z.object({ profile }), z.object({ song }), z.object({ screenTitle })]),
});
export type Entry = z.infer<typeof entry>;

/** A numbered list. It is stored as shown, so a number means the same when the source has moved. */
export const listing = z.object({
  kind: z.enum(['songs', 'movies', 'shows', 'chart']),
  title: z.string(),
  credit: z.string(),
  entries: z.array(entry),
});
export type Listing = z.infer<typeof listing>;

type Part = string | number | false | undefined;

/** The parts that are known, on one line. */
export function joined(parts: readonly Part[], between = ' · '): string {
  return parts.filter(Boolean).join(between);
}

/** The labelled values that are known. */
export function known(values: Readonly<Record<string, Part>>): [string, string][] {
  return Object.entries(values).flatMap(([label, value]) =>
    value ? [[label, String(value)]] : [],
  );
}
