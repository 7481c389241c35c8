import { json, type Request, StandInServer } from '../stand-in/server.js';
import { matching, PLOT, type Staging, titles } from './catalogue.js';

export const TMDB_KEY = 'tmdb-key';
export const TMDB_TOKEN = 'tmdb.read.token';
export const OMDB_KEY = 'omdb-key';

const PAGE = 20;
/** The title that has no date, poster, vote or IMDb id, and the one that OMDb does not know. */
const BARE = 2;
const UNRATED = 3;

const named = (...names: string[]) => names.map((name) => ({ name }));

function summariesOf(medium: string, { pictures }: Staging) {
  return titles(medium === 'tv' ? ' Tales' : '').map(({ id, title }) => {
    const date = id === BARE ? '' : `${2000 + id}-03-14`;
    return {
      id,
      ...(medium === 'tv' ? { name: title, first_air_date: date } : { title, release_date: date }),
      overview: id === BARE ? '' : PLOT,
      poster_path: id === BARE || !pictures ? null : `/poster${id}.jpg`,
      vote_average: id === BARE ? 0 : 6.013 + ((id * 7) % 25) / 10,
      vote_count: id === BARE ? 0 : id * 1234,
      adult: false,
    };
  });
}

function detailsOf(medium: string, id: number, appended: readonly string[]) {
  const imdb_id =
    id === BARE ? null : `tt${medium === 'tv' ? 98 : 99}${String(id).padStart(6, '0')}`;
  const crew = [
    { name: 'Producer Plum', job: 'Producer', department: 'Production' },
    { name: 'Director Damson', job: 'Director', department: 'Directing' },
  ];
  const show = {
    number_of_seasons: 3,
    number_of_episodes: 24,
    episode_run_time: [],
    created_by: named('Creator Quince'),
    networks: named('Channel Nine and a Half'),
    status: 'Ended',
  };
  return {
    ...(medium === 'tv' ? show : { runtime: id === BARE ? 0 : 128, imdb_id, status: 'Released' }),
    genres: named('Adventure', 'Comedy'),
    tagline: id === BARE ? '' : 'Mind the gap.',
    original_language: 'en',
    ...(appended.includes('credits') && {
      credits: { cast: named('Actor Apple', 'Actor Pear'), crew },
    }),
    ...(appended.includes('external_ids') && { external_ids: { imdb_id } }),
  };
}

export function tmdbStandIn(staging: Staging): StandInServer {
  const server = new StandInServer();
  const failure = (status: number, status_code: number, status_message: string) =>
    json(status, { success: false, status_code, status_message });
  const on = (route: string, answer: (request: Request) => object | undefined) =>
    server.on(route, (request) => {
      const hasKey =
        request.url.searchParams.get('api_key') === TMDB_KEY ||
        request.headers.authorization === `Bearer ${TMDB_TOKEN}`;
      if (!hasKey) return failure(401, 7, 'Invalid API key');
      const body = answer(request);
      return body ? json(200, body) : failure(404, 34, 'Not found');
    });
  const page = (all: readonly object[]) => ({
    page: 1,
    results: all.slice(0, PAGE),
    total_pages: Math.ceil(all.length / PAGE),
    total_results: all.length,
  });

  for (const medium of ['movie', 'tv']) {
    const all = summariesOf(medium, staging);
    on(`GET /3/search/${medium}`, ({ url }) =>
      page(
        matching(
          all,
          (item) => ('title' in item ? item.title : item.name),
          url.searchParams.get('query') ?? '',
          staging,
        ),
      ),
    );
    on(`GET /3/trending/${medium}/week`, () =>
      page(all.map((item) => ({ ...item, media_type: medium }))),
    );
    on(`GET /3/${medium}/popular`, () => page(all.toReversed()));
    on(`GET /3/${medium}/top_rated`, () =>
      page(all.toSorted((a, b) => b.vote_average - a.vote_average)),
    );
    on(`GET /3/${medium}/:id`, ({ param, url }) => {
      const item = all.find(({ id }) => String(id) === param('id'));
      const appended = url.searchParams.get('append_to_response')?.split(',') ?? [];
      return item && { ...item, ...detailsOf(medium, item.id, appended) };
    });
  }
  return server;
}

export function omdbStandIn(): StandInServer {
  const server = new StandInServer();
  server.on('GET /', ({ url: { searchParams } }) => {
    if (searchParams.get('apikey') !== OMDB_KEY)
      return json(401, { Response: 'False', Error: 'Invalid API key!' });
    const imdbID = searchParams.get('i') ?? '';
    if (Number(imdbID.slice(4)) === UNRATED)
      return json(200, { Response: 'False', Error: 'Incorrect IMDb ID.' });
    const Ratings = [
      { Source: 'Internet Movie Database', Value: '7.4/10' },
      { Source: 'Rotten Tomatoes', Value: '88%' },
      { Source: 'Metacritic', Value: '71/100' },
    ];
    return json(200, { Response: 'True', imdbID, Poster: 'N/A', imdbRating: '7.4', Ratings });
  });
  return server;
}
