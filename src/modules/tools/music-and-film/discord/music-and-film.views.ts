import type { APIButtonComponent } from 'discord-api-types/v10';
import {
  button,
  card,
  escapeText,
  linkButton,
  type Message,
  type PageSlice,
  plural,
  row,
  type Row,
  truncate,
  warning,
} from '../../../../platform/index.js';
import { joined, known, type Listing, type Profile, type Song } from '../listing.js';
import type { Lyrics } from '../lyrics.js';
import type { SongFigures } from '../clients/genius.client.js';

/** A longer value gets a line to itself. */
const INLINE_LENGTH = 40;

const WORDING = {
  songs: {
    pick: '🎵 Select Song',
    none: 'No song with lyrics matches. Try the title with its artist.',
  },
  movies: { pick: '🎬 Select Movie', none: 'No movie matches. Check the spelling.' },
  shows: { pick: '📺 Select Show', none: 'No TV show matches. Check the spelling.' },
  chart: { pick: '🔍 View Details', none: 'This chart is empty. Try another region or source.' },
};

export function emptyView({ kind, title }: Listing): Message {
  return warning(escapeText(title), WORDING[kind].none);
}

export function listView(listing: Listing, { offset, limit }: PageSlice, pickId: string): Message {
  const lines = listing.entries
    .slice(offset, offset + limit)
    .map(({ name, note }, index) =>
      joined([
        `\`${offset + index + 1}\` **${escapeText(truncate(name, 100))}**`,
        escapeText(truncate(note, 80)),
      ]),
    );
  return card(
    {
      title: escapeText(listing.title),
      description: lines.join('\n'),
      footer: { text: listing.credit },
    },
    row(button(pickId, WORDING[listing.kind].pick, { style: 'success' })),
  );
}

/** None for a search with one result, which has no list to go back to. */
export function backButtons(listing: Listing, backId: string): APIButtonComponent[] {
  if (listing.kind === 'chart') return [button(backId, '← Back to Chart')];
  return listing.entries.length > 1 ? [button(backId, '← Back to Results')] : [];
}

function controls(back: APIButtonComponent[], links: Profile['links']): Row[] {
  const buttons = [...back, ...links.map(([label, url]) => linkButton(url, label))];
  return buttons.length > 0 ? [row(...buttons)] : [];
}

export function profileView(profile: Profile, back: APIButtonComponent[]): Message {
  const { tagline, summary, picture } = profile;
  return card(
    {
      title: escapeText(profile.title),
      description: joined(
        [tagline && `*${escapeText(tagline)}*`, summary && escapeText(summary)],
        '\n\n',
      ),
      thumbnail: picture ? { url: picture } : undefined,
      fields: profile.facts.map(([name, value]) => ({
        name,
        value: escapeText(value),
        inline: value.length <= INLINE_LENGTH,
      })),
      footer: { text: profile.credit },
    },
    ...controls(back, profile.links),
  );
}

interface LyricsPage {
  readonly song: Song;
  readonly lyrics: Lyrics;
  readonly figures: SongFigures | undefined;
  readonly index: number;
}

export function lyricsView(
  { song, lyrics, figures, index }: LyricsPage,
  back: APIButtonComponent[],
): Message {
  const counted = (count: number | undefined, noun: string) =>
    count !== undefined && plural(count, noun);
  const excerptNote = lyrics.isExcerpt && '*This is an excerpt. The whole song is on Genius.*';
  return card(
    {
      author: { name: truncate(joined([song.artist, figures?.album?.name]), 256) },
      title: escapeText(song.title),
      description: joined([escapeText(lyrics.pages[index] ?? ''), excerptNote], '\n\n'),
      thumbnail: song.picture ? { url: song.picture } : undefined,
      footer: {
        text: joined([
          counted(figures?.stats?.pageviews, 'view'),
          counted(figures?.annotation_count, 'annotation'),
          counted(figures?.pyongs_count, 'pyong'),
          'From Genius, with lyrics from LRCLIB',
        ]),
      },
    },
    ...controls(back, known({ Genius: song.url })),
  );
}
