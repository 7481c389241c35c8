import type {
  APIActionRowComponent,
  APIComponentInMessageActionRow,
  APIEmbed,
  RESTAPIPoll,
} from 'discord-api-types/v10';

export type Tone = 'brand' | 'success' | 'warning' | 'error';

/** An embed. Its colour follows its tone, and the guild's footer is added, unless it has its own. */
export interface Card extends APIEmbed {
  readonly tone?: Tone;
}

export type Row = APIActionRowComponent<APIComponentInMessageActionRow>;

export interface Attachment {
  readonly name: string;
  readonly data: Buffer;
}

/** What a view returns. It may be over Discord's limits: `render` makes it fit. */
export interface Message {
  readonly content?: string;
  readonly embeds?: readonly Card[];
  readonly components?: readonly Row[];
  readonly files?: readonly Attachment[];
  /** Only for a new message: Discord lets no poll be edited. */
  readonly poll?: RESTAPIPoll;
  /** By text-to-speech. Only for a new message. */
  readonly isReadAloud?: boolean;
  /** For the reply to a public command: only its sender sees it after all. */
  readonly isPrivate?: true;
  /** Who is pinged. Nobody is, unless named here. */
  readonly mentions?: { readonly users?: readonly string[]; readonly roles?: readonly string[] };
}

export function card(embed: Card, ...components: Row[]): Message {
  return { embeds: [embed], components };
}

export function success(title: string, description?: string): Message {
  return card({ tone: 'success', title, description });
}

export function warning(title: string, description?: string): Message {
  return card({ tone: 'warning', title, description });
}

export function failure(title: string, description?: string): Message {
  return card({ tone: 'error', title, description });
}
