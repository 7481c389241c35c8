import { Injectable } from '@nestjs/common';
import { ifAvailable } from '../../platform/index.js';
import type { Entry, Listing, Medium, Profile, ScreenTitle } from './listing.js';
import { type Region, REGIONS } from './regions.js';
import { AniList } from './services/anilist.js';
import { Apple } from './services/apple.js';
import { Genius } from './services/genius.js';
import { Lrclib } from './services/lrclib.js';
import { Omdb } from './services/omdb.js';
import { Tmdb, type Trend } from './services/tmdb.js';
import { screenProfile, TMDB_NOTICE } from './services/tmdb-titles.js';

/** Each costs a call to LRCLIB. */
const MAX_SONGS = 10;

const TREND_TITLES = { trending: 'Trending', popular: 'Popular', top_rated: 'Top rated' };

export interface ChartChoice {
  readonly chart: 'songs' | 'albums' | 'movies' | 'tvshows' | 'anime';
  readonly region?: Region;
  readonly source?: 'tmdb' | 'itunes';
  readonly trend?: Trend;
}

/** Asks the services, and puts their answers together. */
@Injectable()
export class Listings {
  constructor(
    private readonly genius: Genius,
    private readonly lrclib: Lrclib,
    private readonly tmdb: Tmdb,
    private readonly omdb: Omdb,
    private readonly apple: Apple,
    private readonly anilist: AniList,
  ) {}

  /** Only the songs whose lyrics can be shown. */
  async songs(query: string): Promise<Listing> {
    const hits = (await this.genius.search(query)).slice(0, MAX_SONGS);
    const lookups = hits.map((song) => this.lrclib.lyrics(song));
    const lyrics = await Promise.all(lookups.map(ifAvailable));
    const entries = hits
      .filter((_, index) => lyrics[index])
      .map((song) => ({ name: song.title, note: song.artist, subject: { song } }));
    // With nothing to show, an outage must not pass for songs that have no lyrics.
    if (entries.length === 0) await Promise.all(lookups);
    return { kind: 'songs', title: `Songs for “${query}”`, credit: 'From Genius', entries };
  }

  async screenTitles(medium: Medium, query: string): Promise<Listing> {
    return {
      kind: medium === 'movie' ? 'movies' : 'shows',
      title: `${medium === 'movie' ? 'Movies' : 'TV shows'} for “${query}”`,
      credit: TMDB_NOTICE,
      entries: await this.tmdb.search(medium, query),
    };
  }

  async screenTitle(title: ScreenTitle): Promise<Profile> {
    const details = await this.tmdb.details(title);
    const imdbId = details.external_ids?.imdb_id;
    const ratings = imdbId ? await ifAvailable(this.omdb.ratings(imdbId)) : undefined;
    return screenProfile(title.medium, details, ratings ?? []);
  }

  async chart({
    chart,
    region = 'us',
    source = 'tmdb',
    trend = 'trending',
  }: ChartChoice): Promise<Listing> {
    if (chart === 'anime')
      return chartOf('Trending anime', 'From AniList', await this.anilist.trending());

    const noun = chart === 'tvshows' ? 'TV shows' : chart;
    const regional = `Top ${noun}: ${REGIONS[region]}`;
    if (chart === 'songs' || chart === 'albums')
      return chartOf(regional, 'From Apple Music', await this.apple.mostPlayed(chart, region));

    const medium = chart === 'movies' ? 'movie' : 'tv';
    return source === 'itunes'
      ? chartOf(regional, 'From the iTunes Store', await this.apple.bestSellers(medium, region))
      : chartOf(
          `${TREND_TITLES[trend]} ${noun}`,
          TMDB_NOTICE,
          await this.tmdb.chart(medium, trend),
        );
  }
}

function chartOf(title: string, credit: string, entries: Entry[]): Listing {
  return { kind: 'chart', title, credit, entries };
}
