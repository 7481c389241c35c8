import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Config,
  HOUR,
  httpUrlVariable,
  LookupsService,
  type LookupService,
  loose,
  SECOND,
} from '../../../../platform/index.js';
import { type Entry, joined, type Medium, type ScreenTitle } from '../listing.js';
import { type Details, detailsReply, scoreOf, summary, titleOf } from './tmdb-titles.js';

export type Trend = 'trending' | 'popular' | 'top_rated';

const variables = z.object({
  TMDB_API_KEY: z.string().trim().optional(),
  TMDB_API_URL: httpUrlVariable.default('https://api.themoviedb.org/3'),
});

const listReply = z.object({ results: loose.list(summary) });

@Injectable()
export class TmdbClient {
  private readonly service: LookupService;

  constructor(
    private readonly lookups: LookupsService,
    config: Config,
  ) {
    const { TMDB_API_KEY: value, TMDB_API_URL } = config.read(variables);
    // TMDB hands out a short key and a read token, which is a JWT. Either will do.
    const parameter = value?.includes('.') ? undefined : 'api_key';
    this.service = {
      name: 'TMDB',
      baseUrl: TMDB_API_URL,
      limit: { calls: 40, perMs: SECOND },
      key: { variable: 'TMDB_API_KEY', value, parameter },
    };
  }

  search(medium: Medium, query: string): Promise<Entry[]> {
    return this.list(medium, `/search/${medium}`, { query, include_adult: 'false' });
  }

  chart(medium: Medium, trend: Trend): Promise<Entry[]> {
    return this.list(
      medium,
      trend === 'trending' ? `/trending/${medium}/week` : `/${medium}/${trend}`,
    );
  }

  details({ medium, id }: ScreenTitle): Promise<Details> {
    return this.lookups.get(this.service, {
      path: `/${medium}/${id}`,
      query: { append_to_response: 'credits,external_ids' },
      reply: detailsReply,
      keepMs: 6 * HOUR,
    });
  }

  private async list(
    medium: Medium,
    path: string,
    query?: Record<string, string>,
  ): Promise<Entry[]> {
    const { results } = await this.lookups.get(this.service, {
      path,
      query,
      reply: listReply,
      keepMs: HOUR,
    });
    return results
      .filter(({ adult }) => !adult)
      .map((item) => ({
        name: titleOf(item),
        note: joined([scoreOf(item)]),
        subject: { screenTitle: { medium, id: item.id } },
      }));
  }
}
