import { Injectable } from '@nestjs/common';
import {
  Command,
  defineCommand,
  LookupsService,
  type MemberContext,
  type Message,
  option,
  type OptionsOf,
} from '../../../../platform/index.js';
import { ListingsService } from '../listings.service.js';
import { REGIONS } from '../regions.js';
import { ResultPagerCommands } from './result-pager.commands.js';

const MAX_QUERY = 100;
const OPEN = { access: 'member', audience: 'public' } as const;

const lyrics = defineCommand({
  name: 'wood lyrics',
  description: "Find a song's lyrics",
  ...OPEN,
  options: { query: option.text('The title, with the artist if you know it', MAX_QUERY) },
});
const movies = defineCommand({
  name: 'wood movies',
  description: 'Look up a movie, with its cast and ratings',
  ...OPEN,
  options: { query: option.text("The movie's title", MAX_QUERY) },
});
const shows = defineCommand({
  name: 'wood tvshows',
  description: 'Look up a TV show, with its cast and ratings',
  ...OPEN,
  options: { query: option.text("The show's title", MAX_QUERY) },
});
const topChart = defineCommand({
  name: 'wood topchart',
  description: 'Browse the charts of songs, albums, movies, TV shows or anime',
  ...OPEN,
  options: {
    chart: option.choice('Which chart', {
      songs: 'Songs',
      albums: 'Albums',
      movies: 'Movies',
      tvshows: 'TV Shows',
      anime: 'Anime',
    }),
    region: option.choice("For Apple's charts; the United States unless given", REGIONS).optional(),
    source: option
      .choice('For movies and TV shows; TMDB unless given', {
        tmdb: 'TMDB',
        itunes: 'Apple iTunes',
      })
      .optional(),
    trend_category: option
      .choice("For TMDB's charts; trending unless given", {
        trending: 'Trending This Week',
        popular: 'Currently Popular',
        top_rated: 'Top Rated',
      })
      .optional(),
  },
});

@Injectable()
export class MusicAndFilmCommands {
  constructor(
    private readonly lookups: LookupsService,
    private readonly listings: ListingsService,
    private readonly resultPager: ResultPagerCommands,
  ) {}

  @Command(lyrics)
  async lyrics(ctx: MemberContext, { query }: OptionsOf<typeof lyrics>): Promise<Message> {
    await this.lookups.admit(ctx);
    return this.resultPager.open(ctx, await this.listings.songs(query));
  }

  @Command(movies)
  async movies(ctx: MemberContext, { query }: OptionsOf<typeof movies>): Promise<Message> {
    await this.lookups.admit(ctx);
    return this.resultPager.open(ctx, await this.listings.screenTitles('movie', query));
  }

  @Command(shows)
  async shows(ctx: MemberContext, { query }: OptionsOf<typeof shows>): Promise<Message> {
    await this.lookups.admit(ctx);
    return this.resultPager.open(ctx, await this.listings.screenTitles('tv', query));
  }

  @Command(topChart)
  async topChart(
    ctx: MemberContext,
    { trend_category: trend, ...choice }: OptionsOf<typeof topChart>,
  ): Promise<Message> {
    await this.lookups.admit(ctx);
    return this.resultPager.open(ctx, await this.listings.chart({ ...choice, trend }));
  }
}
