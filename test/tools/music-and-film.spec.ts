import { beforeEach, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { RateWindowsService } from '../../src/platform/http/rate-windows.service.js';
import { DAY, HOUR, Log, LookupsService, MINUTE } from '../../src/platform/index.js';
import { TMDB_KEY } from '../../src/sandbox/entertainment/screen.js';
import { useLookups } from '../harness/lookups.js';

const { world, genius, lrclib, tmdb, omdb, apple, anilist } = useLookups({
  GALVAN_LYRICS: 'full',
});

let guild, alice;
beforeEach(async () => {
  // Past every cache.
  world.clock.advance(DAY + HOUR);
  guild = await world.guild();
  alice = guild.alice;
});

async function opens(list, number) {
  const form = await alice.presses(list, /Select|View Details/);
  return alice.submits(form, { Number: String(number) });
}
const fieldsOf = ({ embeds }) =>
  Object.fromEntries(embeds[0].fields.map(({ name, value }) => [name, value]));
const linksOf = ({ controls }) => controls.flatMap(({ url }) => url ?? []);
const movies = (query) => alice.runs('/wood movies', { query });
const chart = (options) => alice.runs('/wood topchart', options);
const bans = (typed) => alice.runs('/counterstrike banstatus', { steam_id_or_url: typed });

describe('lyrics', () => {
  test('only songs with lyrics are listed, and alice reads one page by page', async () => {
    const list = await alice.runs('/wood lyrics', { query: 'lantern' });
    expect(list.isPrivate).toBe(false);
    expect(list.embeds[0].description).toBe(
      '`1` **Lantern Ferry** · The Velvet Gaskets\n`2` **Lantern \\*Moth\\*** · Quill & Ohm',
    );

    const song = await opens(list, 1);
    expect(song.text).toContain('Ferry 1 hums');
    expect(song.text).toContain('48,213 views · 12 annotations · 7 pyongs');
    expect(song.embeds[0].thumbnail.url).toBe('https://pictures.example/song-101.png');
    expect(song.text).not.toContain('buoy 16.');
    expect((await alice.presses(song, 'Next')).text).toContain('buoy 16.');

    const synced = await opens(await alice.presses(song, /Back to Results/), 2);
    expect(synced.embeds[0].description).toMatch(/^Ferry 1 hums.*\na kettle/);
    expect(synced.text).not.toContain('views');
  });

  test('a single match is shown at once, also without its figures', async () => {
    genius.failNext('GET /songs/:id', 500);
    const song = await alice.runs('/wood lyrics', { query: 'turnip marzipan' });
    expect(song.text).toContain('sing Turnip Static to buoy 3.');
    expect(song.buttons).toEqual(['Genius']);
  });

  test('an outage of LRCLIB is not taken for a song without lyrics', async () => {
    lrclib.failNext('GET /api/get', 503);
    const ask = () => alice.runs('/wood lyrics', { query: 'interlude' });
    expect((await ask()).text).toContain('LRCLIB is not answering');
    expect((await ask()).text).toContain('No song with lyrics matches');
  });
});

describe('movies and shows', () => {
  test('alice picks a movie, and goes back', async () => {
    const list = await movies('lantern');
    expect((await guild.bob.presses(list, /Select Movie/)).text).toContain('belong to the person');
    for (const wrong of [0, 6, 'x', 1.5])
      expect((await opens(list, wrong)).text).toContain('from 1 to 5');

    const movie = await opens(list, 1);
    expect(fieldsOf(movie)).toEqual({
      Genres: 'Adventure, Comedy',
      Runtime: '2 hours 8 minutes',
      'TMDB score': '★ 6.7',
      Ratings: 'IMDb 7.4/10 · Rotten Tomatoes 88% · Metacritic 71/100',
      Director: 'Director Damson',
      Cast: 'Actor Apple, Actor Pear',
      Status: 'Released',
      Language: 'English',
    });
    expect(movie.text).toMatch(/Lantern Semaphore \(2001\)[^]*1,234 votes.*not endorsed/);
    expect(movie.embeds[0].thumbnail.url).toBe('https://image.tmdb.org/t/p/w500/poster1.jpg');
    expect(linksOf(movie)).toEqual([
      'https://www.themoviedb.org/movie/1',
      'https://www.imdb.com/title/tt99000001/',
    ]);
    expect((await alice.presses(movie, /Back to Results/)).text).toContain(
      '`5` **Lantern Observatory',
    );

    world.clock.advance(16 * MINUTE);
    expect((await alice.presses(list, /Select Movie/)).text).toContain('Run the command again');
  });

  test('a show has its own card, although a movie has the same id', async () => {
    await movies('lantern semaphore');
    const show = await alice.runs('/wood tvshows', { query: 'lantern semaphore' });
    expect(show.text).toContain('Lantern Semaphore Tales (2001)');
    expect(fieldsOf(show)).toMatchObject({
      Seasons: '3',
      Creator: 'Creator Quince',
      Network: 'Channel Nine and a Half',
    });
    expect(linksOf(show)[1]).toContain('tt98000001');
  });

  test('what a service does not know is left out', async () => {
    const bare = await movies('lantern regatta');
    expect(bare.embeds[0].title).toBe('Lantern Regatta');
    expect(Object.keys(fieldsOf(bare))).toEqual([
      'Genres',
      'Director',
      'Cast',
      'Status',
      'Language',
    ]);

    expect(fieldsOf(await movies('lantern almanac'))).not.toHaveProperty('Ratings');
    omdb.failNext('GET /', 401);
    expect(fieldsOf(await movies('gravel almanac'))).not.toHaveProperty('Ratings');
    expect((await movies('zzz')).text).toContain('No movie matches');
  });
});

describe('charts', () => {
  test('a chart comes ten to a page, and back leads to the page of the entry', async () => {
    const list = await chart({ chart: 'songs', region: 'jp' });
    expect(list.text).toContain('Top songs: Japan');
    expect(list.embeds[0].description.split('\n')).toHaveLength(10);
    expect(fieldsOf(await opens(list, 1))).toMatchObject({ Genres: 'Pop', Advisory: 'Explicit' });

    const song = await opens(await alice.presses(list, /Back to Chart/), 12);
    expect(linksOf(song)).toEqual(['https://music.example/jp/songs/12']);
    expect((await alice.presses(song, /Back to Chart/)).buttons).toContain('Page 2 of 3');
  });

  test.each([
    [{ chart: 'albums' }, 'Top albums: United States', 'Lantern Semaphore Sessions'],
    [{ chart: 'movies', region: 'de' }, 'Trending movies', 'Lantern Semaphore (2001)'],
    [{ chart: 'movies', trend_category: 'popular' }, 'Popular movies', 'Walrus Observatory (2025)'],
    [
      { chart: 'tvshows', trend_category: 'top_rated' },
      'Top rated TV shows',
      'Gravel Regatta Tales (2007)',
    ],
    [
      { chart: 'tvshows', source: 'itunes' },
      'Top TV shows: United States',
      'Lantern Semaphore Tales, Season 1',
    ],
    [{ chart: 'anime', source: 'itunes' }, 'Trending anime', 'Lantern Semaphore Academy'],
  ])('%o is "%s"', async (options, title, first) => {
    const list = await chart(options);
    expect(list.embeds[0].title).toBe(title);
    expect((await opens(list, 1)).embeds[0].title).toBe(first);
  });

  test("a store's chart has prices, also with one entry, and may be empty", async () => {
    const store = (region) => chart({ chart: 'movies', source: 'itunes', region });
    expect((await store('nz')).embeds[0].description).toBe(
      '`1` **Lantern Semaphore** · buy $14.99 · rent $3.99',
    );
    expect((await store('kr')).text).toContain('This chart is empty');
  });

  test('an anime without an English title has its own, and no HTML', async () => {
    const anime = await opens(await chart({ chart: 'anime' }), 2);
    expect(anime.text).toMatch(/Lantern Regatta Gakuen\n.*goes\.\n\nTea & trains\./);
  });
});

describe('every service', () => {
  test('an answer is shared between guilds until it is stale, and a failure is not kept', async () => {
    const other = (await world.guild()).bob;
    const before = anilist.requestsTo('POST /').length;
    const calls = () => anilist.requestsTo('POST /').length - before;
    anilist.failNext('POST /', 403, 'lost', 200);
    for (const fault of [
      'is not answering',
      'is not answering',
      'gave an answer that cannot be read',
    ])
      expect((await chart({ chart: 'anime' })).text).toContain(`AniList ${fault}`);

    await Promise.all([
      chart({ chart: 'anime' }),
      other.runs('/wood topchart', { chart: 'anime' }),
    ]);
    await chart({ chart: 'anime' });
    expect(calls()).toBe(4);
    world.clock.advance(HOUR);
    await chart({ chart: 'anime' });
    expect(calls()).toBe(5);
  });

  test('after a 429, the service is left alone for a minute', async () => {
    tmdb.failNext('GET /3/search/movie', 429);
    expect((await movies('copper')).text).toContain('TMDB takes no more questions');
    expect((await movies('walrus')).text).toContain('TMDB takes no more questions');
    world.clock.advance(MINUTE);
    expect((await movies('walrus')).text).toContain('Walrus Regatta');
  });

  test("a day's limit holds across processes", async () => {
    const service = { name: 'Feed', baseUrl: apple.url, limit: { calls: 2, perMs: DAY } };
    const second = new LookupsService(world.get(RateWindowsService), world.clock, world.get(Log));
    const ask = (lookups, region) =>
      lookups.get(service, {
        path: `/${region}/rss/topmovies/limit=2/json`,
        reply: z.object({}),
        keepMs: 0,
      });
    await ask(world.get(LookupsService), 'us');
    await ask(second, 'de');
    world.clock.advance(22.5 * HOUR);
    await expect(ask(second, 'fr')).rejects.toThrow('Try again in 1 hour');
    world.clock.advance(2 * HOUR);
    await expect(ask(second, 'fr')).resolves.toEqual({});
  });

  test('a guild that asks too often waits, and others do not', async () => {
    for (let count = 0; count < 30; count += 1)
      await world.get(LookupsService).admit(world.ctx(guild));
    expect((await movies('copper')).text).toContain('30 look-ups a minute');
    const { bob } = await world.guild();
    expect((await bob.runs('/wood movies', { query: 'copper' })).text).toContain('Copper Regatta');
  });

  test('lyrics are an excerpt by default, and a missing or wrong key is named but never shown', async () => {
    await world.restart({
      GALVAN_LYRICS: '',
      OMDB_API_KEY: '',
      TMDB_API_KEY: TMDB_KEY,
      STEAM_API_KEY: 'wrong-secret',
    });
    const song = await alice.runs('/wood lyrics', { query: 'ferry' });
    expect(song.text).toMatch(/buoy 1\.[^]*This is an excerpt/);
    expect(song.text).not.toContain('buoy 2.');
    expect(song.buttons).toEqual(['Genius']);

    const movie = fieldsOf(await movies('lantern semaphore'));
    expect([movie.Director, movie.Ratings]).toEqual(['Director Damson', undefined]);
    expect((await bans('amber_fox')).text).toContain('Steam refused the key');
    expect(JSON.stringify(world.logs)).not.toContain('wrong-secret');

    const keyless = {
      name: 'Genius',
      baseUrl: genius.url,
      key: { variable: 'GENIUS_ACCESS_TOKEN' },
    };
    await expect(world.get(LookupsService).get(keyless, { path: '/search' })).rejects.toThrow(
      'operator sets GENIUS_ACCESS_TOKEN',
    );
  });
});
