import { z } from 'zod';
import { formatDuration, loose, MINUTE, plural } from '../../../../platform/index.js';
import { joined, known, type Medium, type Profile } from '../listing.js';

/** TMDB's terms fix these words. */
export const TMDB_NOTICE =
  'This product uses TMDB and the TMDB APIs but is not endorsed, certified, or otherwise approved by TMDB.';

const POSTERS = 'https://image.tmdb.org/t/p/w500';
const SHOWN_NAMES = 6;
const LANGUAGES = new Intl.DisplayNames('en', { type: 'language' });

const people = loose.maybe(loose.list(z.object({ name: loose.name(80), job: loose.text() })));

/** A movie has a `title` and a `release_date`, a show a `name` and a `first_air_date`. */
export const summary = z
  .object({
    id: z.int(),
    title: loose.text(),
    name: loose.text(),
    release_date: loose.text(10),
    first_air_date: loose.text(10),
    vote_average: loose.number,
    vote_count: loose.number,
    adult: loose.maybe(z.boolean()),
  })
  .refine(({ title, name }) => (title ?? name) !== undefined);
type Summary = z.infer<typeof summary>;

export const detailsReply = summary.safeExtend({
  tagline: loose.text(),
  overview: loose.text(1500),
  poster_path: loose.maybe(z.string().regex(/^\/[\w.-]{1,100}$/)),
  status: loose.text(),
  original_language: loose.maybe(z.string().regex(/^[a-z]{2,3}$/)),
  runtime: loose.number,
  number_of_seasons: loose.number,
  number_of_episodes: loose.number,
  genres: people,
  networks: people,
  created_by: people,
  credits: loose.maybe(z.object({ cast: people, crew: people })),
  external_ids: loose.maybe(z.object({ imdb_id: z.string().regex(/^tt\d{7,10}$/) })),
});
export type Details = z.infer<typeof detailsReply>;

export function titleOf({ title, name, release_date, first_air_date }: Summary): string {
  const year = (release_date ?? first_air_date)?.slice(0, 4);
  return joined([title ?? name, year && `(${year})`], ' ');
}

/** A title that nobody has rated has an average of 0, which is no score. */
export function scoreOf({ vote_average, vote_count }: Summary): string | undefined {
  return vote_count && vote_average ? `★ ${vote_average.toFixed(1)}` : undefined;
}

function namesOf(named: readonly { name: string }[] = []): string {
  return joined(
    named.slice(0, SHOWN_NAMES).map(({ name }) => name),
    ', ',
  );
}

export function screenProfile(
  medium: Medium,
  details: Details,
  ratings: readonly string[],
): Profile {
  const { credits, runtime, original_language: language, poster_path: poster } = details;
  const imdbId = details.external_ids?.imdb_id;
  const crew = medium === 'movie' ? credits?.crew : [];
  return {
    title: titleOf(details),
    tagline: details.tagline,
    summary: details.overview,
    picture: poster && POSTERS + poster,
    facts: known({
      Genres: namesOf(details.genres),
      Runtime: runtime && formatDuration(runtime * MINUTE),
      Seasons: details.number_of_seasons,
      Episodes: details.number_of_episodes,
      'TMDB score': scoreOf(details),
      Ratings: joined(ratings),
      Director: namesOf(crew?.filter(({ job }) => job === 'Director')),
      Creator: namesOf(details.created_by),
      Cast: namesOf(credits?.cast),
      Status: details.status,
      Network: namesOf(details.networks),
      Language: language && LANGUAGES.of(language),
    }),
    links: known({
      TMDB: `https://www.themoviedb.org/${medium}/${details.id}`,
      IMDb: imdbId && `https://www.imdb.com/title/${imdbId}/`,
    }),
    credit: joined([
      plural(details.vote_count ?? 0, 'vote'),
      ratings.length > 0 && 'Ratings from OMDb',
      TMDB_NOTICE,
    ]),
  };
}
