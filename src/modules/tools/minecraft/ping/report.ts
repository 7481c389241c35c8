import { z } from 'zod';
import { loose, storable, truncate } from '../../../../platform/index.js';
import { NotMinecraft } from './packets.js';

const MAX_NAMES = 100;
const MAX_SAMPLED = 1000;
const MAX_NESTING = 20;
const NIL_UUID = '00000000-0000-0000-0000-000000000000';
/** With the mark that Geyser puts before a Bedrock player's name. */
const PLAYER_NAME = /^[.*]?\w{1,16}$/;

/** What a server says of itself. */
export interface Report {
  readonly version: string | undefined;
  readonly motd: string;
  /** Missing if the server hides its counts. */
  readonly players: { readonly online: number; readonly max: number } | undefined;
  readonly names: readonly string[];
}

const firstSampled = (sample: unknown): unknown =>
  Array.isArray(sample) ? sample.slice(0, MAX_SAMPLED) : sample;
const sampled = z.object({ name: z.string(), id: loose.text() });
const reply = z
  .object({
    version: loose.maybe(z.object({ name: loose.name(100) })),
    players: loose.maybe(
      z.object({
        online: z.int32().min(0),
        max: z.int32(),
        sample: loose.maybe(z.preprocess(firstSampled, loose.list(sampled))),
      }),
    ),
    description: z.unknown().optional(),
  })
  .refine(({ version, players, description }) => (version ?? players ?? description) !== undefined);

/** A description is a string, or a tree of text components. */
function textOf(part: unknown, depth = 0): string {
  if (typeof part === 'string') return part;
  if (depth > MAX_NESTING || typeof part !== 'object' || part === null) return '';
  const children: unknown[] = Array.isArray(part)
    ? part
    : ['text' in part && part.text, 'extra' in part && part.extra];
  return children.map((child) => textOf(child, depth + 1)).join('');
}

function withoutColours(text: string): string {
  return storable(text)
    .replace(/§./gu, '')
    .split('\n', 2)
    .map((line) => line.trim())
    .join('\n')
    .trim();
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw new NotMinecraft();
  }
}

export function readReport(json: string): Report {
  const { data } = reply.safeParse(parseJson(json));
  if (!data) throw new NotMinecraft();
  const { version, players, description } = data;
  // Players who opted out have the nil id, and plugins fill the sample with adverts.
  const names = (players?.sample ?? [])
    .filter(({ name, id }) => id !== NIL_UUID && PLAYER_NAME.test(name))
    .map(({ name }) => name);
  return {
    version: version && withoutColours(version.name),
    motd: truncate(withoutColours(textOf(description)), 300),
    players: players && { online: players.online, max: players.max },
    names: [...new Set(names)]
      .slice(0, Math.min(MAX_NAMES, players?.online ?? 0))
      .sort((a, b) => a.localeCompare(b, 'en')),
  };
}

export function isSample({ names, players }: Report): boolean {
  return names.length !== players?.online;
}
