import { z } from 'zod';
import { json, StandInServer } from '../stand-in/server.js';
import { PLOT, type Staging, titles } from './catalogue.js';

const MAX_FEED = 100;
const MAX_PER_PAGE = 50;
/** Stores whose charts have one entry and none. */
const STORE_SIZES: Readonly<Record<string, number>> = { nz: 1, kr: 0 };

/** Both Apple Music's feed and the iTunes Store's older one. */
export function appleStandIn({ pictures }: Staging): StandInServer {
  const server = new StandInServer();

  for (const [kind, ending] of Object.entries({ songs: ' Blues', albums: ' Sessions' })) {
    server.on(`GET /api/v2/:country/music/most-played/:count/${kind}.json`, ({ param }) => {
      const [country, count] = [param('country'), Number(param('count'))];
      if (count > MAX_FEED) return json(500, {});
      const results = titles(ending).map(({ id, title }) => ({
        id: String(id),
        name: title,
        artistName: 'Marzipan Dynamo',
        releaseDate: '2026-05-01',
        kind,
        artworkUrl100: pictures && `${pictures}/${kind}-${id}.png`,
        url: `https://music.example/${country}/${kind}/${id}`,
        genres: [
          { genreId: '14', name: 'Pop' },
          { genreId: '34', name: 'Music' },
        ],
        ...(id === 1 && { contentAdvisoryRating: 'Explict' }),
      }));
      return json(200, {
        feed: { title: `Top ${kind}`, country, results: results.slice(0, count) },
      });
    });
  }

  for (const [feed, ending] of Object.entries({
    topmovies: '',
    toptvseasons: ' Tales, Season 1',
  })) {
    server.on(`GET /:country/rss/${feed}/limit=:count/json`, ({ param }) => {
      const entries = titles(ending)
        .slice(0, STORE_SIZES[param('country')] ?? Number(param('count')))
        .map(({ id, title }) => ({
          'im:name': { label: title },
          'im:artist': { label: ending ? title.replace(', Season 1', '') : 'Director Damson' },
          'im:price': { label: '$14.99', attributes: { amount: '14.99', currency: 'USD' } },
          ...(!ending && { 'im:rentalPrice': { label: '$3.99' } }),
          'im:releaseDate': { label: '2026-03-14T00:00:00-07:00' },
          'im:image': pictures ? [{ label: `${pictures}/store-${id}.png` }] : [],
          summary: { label: PLOT },
          category: { attributes: { label: 'Comedy' } },
          id: { label: `https://store.example/${id}`, attributes: { 'im:id': String(id) } },
        }));
      return json(200, { feed: { entry: entries.length > 1 ? entries : entries[0] } });
    });
  }
  return server;
}

export function anilistStandIn({ pictures }: Staging): StandInServer {
  const server = new StandInServer();
  server.on('POST /', ({ body, headers }) => {
    const { query } = z.object({ query: z.string() }).parse(JSON.parse(body));
    const perPage = Number(/perPage: (\d+)/.exec(query)?.[1]);
    const isTrending = ['type: ANIME', 'sort: TRENDING_DESC'].every((part) => query.includes(part));
    if (headers['content-type'] !== 'application/json' || !isTrending || !(perPage <= MAX_PER_PAGE))
      return json(400, { data: null, errors: [{ message: 'Bad query', status: 400 }] });

    const media = titles(' Academy').map(({ id, title }) => ({
      title: { english: id % 2 ? title : null, romaji: title.replace('Academy', 'Gakuen') },
      coverImage: { large: pictures ? `${pictures}/anime-${id}.png` : null },
      siteUrl: `https://anilist.example/anime/${id}`,
      averageScore: id % 2 ? 90 - id : null,
      episodes: id % 2 ? 12 : null,
      seasonYear: 2026,
      genres: ['Adventure', 'Slice of Life'],
      description: `${PLOT}<br><br>\n<i>Tea &amp; trains.</i>`,
    }));
    return json(200, { data: { Page: { media: media.slice(0, perPage) } } });
  });
  return server;
}
