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
  plural,
} from '../../../../platform/index.js';
import { type Entry, joined, known } from '../listing.js';

const variables = z.object({
  ANILIST_API_URL: httpUrlVariable.default('https://graphql.anilist.co'),
});

// AniList does not count ecchi as adult, and the chart is shown in any channel.
const TRENDING = `{
  Page(page: 1, perPage: 50) {
    media(type: ANIME, sort: TRENDING_DESC, isAdult: false, genre_not_in: ["Ecchi"]) {
      title { english romaji }
      coverImage { large }
      siteUrl averageScore episodes genres seasonYear description
    }
  }
}`;

const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  mdash: '—',
};

const anime = z.object({
  title: z
    .object({ english: loose.text(), romaji: loose.text() })
    .transform(({ english, romaji }) => english ?? romaji)
    .pipe(z.string()),
  coverImage: loose.maybe(z.object({ large: loose.link })),
  siteUrl: loose.link,
  averageScore: loose.number,
  episodes: loose.number,
  seasonYear: loose.number,
  genres: loose.maybe(loose.list(loose.name(50))),
  description: loose.text(1000),
});
const reply = z.object({ data: z.object({ Page: z.object({ media: loose.list(anime) }) }) });

@Injectable()
export class AnilistClient {
  private readonly service: LookupService;

  constructor(
    private readonly lookups: LookupsService,
    config: Config,
  ) {
    const baseUrl = config.read(variables).ANILIST_API_URL;
    this.service = { name: 'AniList', baseUrl, limit: { calls: 30, perMs: MINUTE } };
  }

  async trending(): Promise<Entry[]> {
    const { data } = await this.lookups.get(this.service, {
      path: '/',
      json: { query: TRENDING },
      reply,
      keepMs: HOUR,
    });
    return data.Page.media.map(animeEntry);
  }
}

function withoutHtml(html: string): string {
  return html
    .replace(/<br\s*\/?>\n?/g, '\n')
    .replace(/<\/?[a-z][^<>]*>/g, '')
    .replace(/&(amp|lt|gt|quot|mdash);/g, (whole, name: string) => ENTITIES[name] ?? whole);
}

function animeEntry(item: z.infer<typeof anime>): Entry {
  const { title, episodes, description } = item;
  const score = item.averageScore && `${item.averageScore}%`;
  const profile = {
    title,
    summary: description && withoutHtml(description),
    picture: item.coverImage?.large,
    facts: known({
      Score: score,
      Episodes: episodes,
      Year: item.seasonYear,
      Genres: item.genres?.slice(0, 5).join(', '),
    }),
    links: known({ AniList: item.siteUrl }),
    credit: 'From AniList',
  };
  const note = joined([score, episodes && plural(episodes, 'episode')]);
  return { name: title, note, subject: { profile } };
}
