import { Injectable } from '@nestjs/common';
import { ifAvailable } from '../../../platform/index.js';
import type { Entry, Listing, Medium, Profile, ScreenTitle } from './listing.js';
import { type Region, REGIONS } from './regions.js';
import { AnilistClient } from './clients/anilist.client.js';
import { AppleClient } from './clients/apple.client.js';
import { GeniusClient } from './clients/genius.client.js';
import { LrclibClient } from './clients/lrclib.client.js';
import { OmdbClient } from './clients/omdb.client.js';
import { TmdbClient, type Trend } from './clients/tmdb.client.js';
import { screenProfile, TMDB_NOTICE } from './clients/tmdb-titles.js';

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
export class ListingsService {
  constructor(
    private readonly genius: GeniusClient,
    private readonly lrclib: LrclibClient,
    private readonly tmdb: TmdbClient,
    private readonly omdb: OmdbClient,
    private readonly apple: AppleClient,
    private readonly anilist: AnilistClient,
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
