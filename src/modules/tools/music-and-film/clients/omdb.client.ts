import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Config,
  DAY,
  httpUrlVariable,
  LookupsService,
  type LookupService,
  loose,
  wholeNumberVariable,
} from '../../../../platform/index.js';

const variables = z.object({
  OMDB_API_KEY: z.string().trim().optional(),
  OMDB_API_URL: httpUrlVariable.default('https://www.omdbapi.com'),
  OMDB_DAILY_LIMIT: wholeNumberVariable(1, 100_000_000).default(1000),
});

// A miss is a 200 whose `Response` is the text "False", with no ratings.
const reply = z.object({
  Response: z.enum(['True', 'False']),
  Ratings: loose.maybe(loose.list(z.object({ Source: loose.name(), Value: loose.name(20) }))),
});

@Injectable()
export class OmdbClient {
  private readonly service: LookupService;

  constructor(
    private readonly lookups: LookupsService,
    config: Config,
  ) {
    const { OMDB_API_KEY, OMDB_API_URL, OMDB_DAILY_LIMIT } = config.read(variables);
    this.service = {
      name: 'OMDb',
      baseUrl: OMDB_API_URL,
      limit: { calls: OMDB_DAILY_LIMIT, perMs: DAY },
      key: { variable: 'OMDB_API_KEY', value: OMDB_API_KEY, parameter: 'apikey' },
    };
  }

  /** Such as `IMDb 8.1/10`. */
  async ratings(imdbId: string): Promise<string[]> {
    const { Ratings = [] } = await this.lookups.get(this.service, {
      path: '/',
      query: { i: imdbId },
      reply,
      keepMs: DAY,
    });
    return Ratings.filter(({ Value }) => Value !== 'N/A').map(
      ({ Source, Value }) => `${Source === 'Internet Movie Database' ? 'IMDb' : Source} ${Value}`,
    );
  }
}
