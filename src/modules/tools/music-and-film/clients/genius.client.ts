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
import type { Song } from '../listing.js';

const variables = z.object({
  GENIUS_ACCESS_TOKEN: z.string().trim().optional(),
  GENIUS_API_URL: httpUrlVariable.default('https://api.genius.com'),
});

const hit = z.object({
  type: z.string(),
  result: z.object({
    id: z.int(),
    title: loose.name(),
    primary_artist: z.object({ name: loose.name() }),
    url: loose.link,
    song_art_image_thumbnail_url: loose.link,
  }),
});
const searchReply = z.object({ response: z.object({ hits: loose.list(hit) }) });

const songReply = z.object({
  response: z.object({
    song: z.object({
      album: loose.maybe(z.object({ name: loose.name() })),
      stats: loose.maybe(z.object({ pageviews: loose.number })),
      annotation_count: loose.number,
      pyongs_count: loose.number,
    }),
  }),
});
export type SongFigures = z.infer<typeof songReply>['response']['song'];

/** Search, artwork and figures. Genius's API holds no lyrics, and its pages may not be scraped. */
@Injectable()
export class GeniusClient {
  private readonly service: LookupService;

  constructor(
    private readonly lookups: LookupsService,
    config: Config,
  ) {
    const { GENIUS_ACCESS_TOKEN, GENIUS_API_URL } = config.read(variables);
    this.service = {
      name: 'Genius',
      baseUrl: GENIUS_API_URL,
      limit: { calls: 120, perMs: MINUTE },
      key: { variable: 'GENIUS_ACCESS_TOKEN', value: GENIUS_ACCESS_TOKEN },
    };
  }

  async search(q: string): Promise<Song[]> {
    const { response } = await this.lookups.get(this.service, {
      path: '/search',
      query: { q },
      reply: searchReply,
      keepMs: HOUR,
    });
    return response.hits
      .filter(({ type }) => type === 'song')
      .map(({ result }) => ({
        id: result.id,
        title: result.title,
        artist: result.primary_artist.name,
        url: result.url,
        picture: result.song_art_image_thumbnail_url,
      }));
  }

  async figures({ id }: Song): Promise<SongFigures> {
    const { response } = await this.lookups.get(this.service, {
      path: `/songs/${id}`,
      query: { text_format: 'plain' },
      reply: songReply,
      keepMs: 6 * HOUR,
    });
    return response.song;
  }
}
