import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Config,
  HOUR,
  httpUrlVariable,
  LookupsService,
  type LookupService,
  loose,
  MINUTE,
} from '../../../../platform/index.js';
import { type Entry, joined, known, type Medium } from '../listing.js';

const LENGTH = 50;
const STORE_FEEDS = { movie: 'topmovies', tv: 'toptvseasons' };

const variables = z.object({
  APPLE_CHARTS_URL: httpUrlVariable.default('https://rss.marketingtools.apple.com'),
  ITUNES_CHARTS_URL: httpUrlVariable.default('https://itunes.apple.com'),
});

const release = z.object({
  name: loose.name(),
  artistName: loose.text(),
  releaseDate: loose.text(10),
  artworkUrl100: loose.link,
  url: loose.link,
  genres: loose.maybe(loose.list(z.object({ name: loose.name(50) }))),
  contentAdvisoryRating: loose.text(),
});
const musicReply = z.object({ feed: z.object({ results: loose.list(release) }) });

const labelled = (max?: number) => loose.maybe(z.object({ label: loose.name(max) }));
const linked = z.object({ label: loose.link });
const product = z.object({
  'im:name': z.object({ label: loose.name() }),
  'im:artist': labelled(),
  'im:price': labelled(30),
  'im:rentalPrice': labelled(30),
  'im:releaseDate': labelled(),
  'im:image': loose.maybe(z.array(linked)),
  summary: labelled(1000),
  category: loose.maybe(z.object({ attributes: z.object({ label: loose.name() }) })),
  id: loose.maybe(linked),
});
// The feed is converted from XML: a lone entry is no list, and an empty chart has no `entry`.
const storeReply = z.object({
  feed: z.object({
    entry: z.preprocess((entry) => [entry ?? []].flat(), loose.list(product)).optional(),
  }),
});

/** Apple Music's most played, and the iTunes Store's best sellers. */
@Injectable()
export class AppleClient {
  private readonly music: LookupService;
  private readonly store: LookupService;

  constructor(
    private readonly lookups: LookupsService,
    config: Config,
  ) {
    const { APPLE_CHARTS_URL, ITUNES_CHARTS_URL } = config.read(variables);
    const limit = { calls: 20, perMs: MINUTE };
    this.music = { name: 'Apple Music', baseUrl: APPLE_CHARTS_URL, limit };
    this.store = { name: 'iTunes', baseUrl: ITUNES_CHARTS_URL, limit };
  }

  async mostPlayed(kind: 'songs' | 'albums', region: string): Promise<Entry[]> {
    const path = `/api/v2/${region}/music/most-played/${LENGTH}/${kind}.json`;
    const reply = await this.lookups.find(this.music, { path, reply: musicReply, keepMs: HOUR });
    return reply?.feed.results.map(releaseEntry) ?? [];
  }

  async bestSellers(medium: Medium, region: string): Promise<Entry[]> {
    const path = `/${region}/rss/${STORE_FEEDS[medium]}/limit=${LENGTH}/json`;
    const reply = await this.lookups.find(this.store, { path, reply: storeReply, keepMs: HOUR });
    return reply?.feed.entry?.map((item) => productEntry(medium, item)) ?? [];
  }
}

function releaseEntry(item: z.infer<typeof release>): Entry {
  const genres = item.genres?.map(({ name }) => name).filter((name) => name !== 'Music');
  const profile = {
    title: item.name,
    picture: item.artworkUrl100,
    facts: known({
      Artist: item.artistName,
      Genres: genres?.slice(0, 5).join(', '),
      Released: item.releaseDate,
      // The feed spells it "Explict".
      Advisory: item.contentAdvisoryRating?.startsWith('Expl') && 'Explicit',
    }),
    links: known({ 'Apple Music': item.url }),
    credit: 'From Apple Music',
  };
  return { name: item.name, note: joined([item.artistName]), subject: { profile } };
}

function productEntry(medium: Medium, item: z.infer<typeof product>): Entry {
  const [buy, rent] = [item['im:price']?.label, item['im:rentalPrice']?.label];
  const profile = {
    title: item['im:name'].label,
    summary: item.summary?.label,
    picture: item['im:image']?.at(-1)?.label,
    facts: known({
      [medium === 'movie' ? 'Director' : 'Show']: item['im:artist']?.label,
      Genre: item.category?.attributes.label,
      Released: item['im:releaseDate']?.label.slice(0, 10),
      Buy: buy,
      Rent: rent,
    }),
    links: known({ iTunes: item.id?.label }),
    credit: 'From the iTunes Store',
  };
  const note = joined([buy && `buy ${buy}`, rent && `rent ${rent}`]);
  return { name: profile.title, note, subject: { profile } };
}
