import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  choiceVariable,
  Config,
  DAY,
  httpUrlVariable,
  LookupsService,
  type LookupService,
  loose,
  MINUTE,
} from '../../../../platform/index.js';
import type { Song } from '../listing.js';
import { excerptOf, type Lyrics, pagesOf, withoutTimes } from '../lyrics.js';

const MAX_LYRICS = 30_000;

const variables = z.object({
  LRCLIB_API_URL: httpUrlVariable.default('https://lrclib.net'),
  GALVAN_LYRICS: choiceVariable(['excerpt', 'full']).default('excerpt'),
});

const record = z.object({
  instrumental: z.boolean(),
  plainLyrics: loose.text(MAX_LYRICS),
  syncedLyrics: loose.text(MAX_LYRICS),
});

@Injectable()
export class LrclibClient {
  private readonly service: LookupService;
  private readonly isExcerpt: boolean;

  constructor(
    private readonly lookups: LookupsService,
    config: Config,
  ) {
    const { LRCLIB_API_URL, GALVAN_LYRICS } = config.read(variables);
    this.service = {
      name: 'LRCLIB',
      baseUrl: LRCLIB_API_URL,
      limit: { calls: 300, perMs: MINUTE },
    };
    this.isExcerpt = GALVAN_LYRICS === 'excerpt';
  }

  /** As much as the operator allows. Nothing for an instrumental or an unknown song. */
  async lyrics({ title, artist }: Song): Promise<Lyrics | undefined> {
    const found = await this.lookups.find(this.service, {
      path: '/api/get',
      query: { track_name: title, artist_name: artist },
      reply: record,
      keepMs: DAY,
    });
    if (!found || found.instrumental) return undefined;
    const text = found.plainLyrics ?? withoutTimes(found.syncedLyrics ?? '');
    if (!text) return undefined;
    const { isExcerpt } = this;
    return { isExcerpt, pages: isExcerpt ? [excerptOf(text)] : pagesOf(text) };
  }
}
