import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { MINUTE, NOTICE_HEADERS, noticePage } from '../../platform/index.js';
import { userPayload } from './payloads.js';
import { permissionsOf } from './permissions.js';
import type { DiscordSimulator } from './simulator.js';
import type { UserState } from './state.js';

const CODE_LASTS_MS = 10 * MINUTE;
const LOOPBACK_URL = /^https?:\/\/(localhost|127(\.\d+){3}|\[::1\])[:/]/;

interface Grant {
  readonly user: UserState;
  readonly scope: string;
  readonly redirectUri: string;
  readonly expiresAt: number;
}

function json(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

function randomToken(): string {
  return randomBytes(15).toString('hex');
}

/** Discord's code grant. Where Discord would know who is at the browser, its page asks. */
export class OAuth {
  /** The value for `DISCORD_CLIENT_SECRET`. */
  readonly clientSecret = randomToken();
  /** By user id: who the page offers, and what it says of them. When empty, it offers everyone. */
  readonly offered = new Map<string, string>();
  private readonly codes = new Map<string, Grant>();
  private readonly tokens = new Map<string, Grant>();

  constructor(private readonly discord: DiscordSimulator) {}

  /** False if the request is none of OAuth's. */
  serve(request: IncomingMessage, response: ServerResponse): boolean {
    const { pathname, searchParams } = new URL(request.url ?? '', 'http://discord');
    const path = pathname.replace(/^\/api(\/v10)?/, '');
    const bearer = /^Bearer (\S+)$/.exec(request.headers.authorization ?? '')?.[1];

    if (pathname === '/oauth2/authorize') this.authorize(request, searchParams, response);
    else if (path === '/oauth2/token')
      this.exchange(request, response).catch(() => response.destroy());
    else if (bearer) this.read(path, this.tokens.get(bearer), response);
    else return false;
    return true;
  }

  private authorize({ method }: IncomingMessage, query: URLSearchParams, response: ServerResponse) {
    const redirectUri = query.get('redirect_uri') ?? '';
    const isSound =
      query.get('client_id') === this.discord.bot.id &&
      query.get('response_type') === 'code' &&
      LOOPBACK_URL.test(redirectUri);
    if (!isSound) return json(response, 400, { error: 'invalid_request' });
    if (method !== 'POST')
      return void response.writeHead(200, NOTICE_HEADERS).end(this.page(query));

    const answer = new URLSearchParams({ state: query.get('state') ?? '' });
    const user = this.discord.users.get(query.get('user') ?? '');
    if (user) {
      const code = randomToken();
      const expiresAt = this.discord.clock.millis() + CODE_LASTS_MS;
      this.codes.set(code, { user, scope: query.get('scope') ?? '', redirectUri, expiresAt });
      answer.set('code', code);
    } else answer.set('error', 'access_denied');
    response.writeHead(303, { location: `${redirectUri}?${String(answer)}` }).end();
  }

  private page(query: URLSearchParams): string {
    const everyone = [...this.discord.users.values()].filter(({ isBot }) => !isBot);
    const choices = this.offered.size
      ? [...this.offered]
      : everyone.map(({ id, username }) => [id, username] as const);
    return noticePage({
      title: 'Who would you like to be?',
      paragraphs: ["This page stands in for Discord's login. Its people are simulated."],
      actions: [...choices, ['', 'Cancel'] as const].map(([id, label]) => ({
        label,
        url: `?${String(query)}&user=${id}`,
        method: 'post',
      })),
    });
  }

  private async exchange(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { authorization = '', 'content-type': type = '' } = request.headers;
    const form = new URLSearchParams(await text(request));
    if (request.method !== 'POST' || !type.startsWith('application/x-www-form-urlencoded')) {
      this.discord.violate('POST /oauth2/token takes a form only');
      return json(response, 400, { error: 'invalid_request' });
    }
    const client = authorization.startsWith('Basic ')
      ? Buffer.from(authorization.slice('Basic '.length), 'base64').toString()
      : `${form.get('client_id') ?? ''}:${form.get('client_secret') ?? ''}`;
    if (client !== `${this.discord.bot.id}:${this.clientSecret}`) {
      return json(response, 401, { error: 'invalid_client' });
    }

    const code = form.get('code') ?? '';
    const grant = this.codes.get(code);
    this.codes.delete(code);
    if (
      form.get('grant_type') !== 'authorization_code' ||
      grant?.redirectUri !== form.get('redirect_uri') ||
      grant.expiresAt < this.discord.clock.millis()
    ) {
      return json(response, 400, { error: 'invalid_grant' });
    }
    const token = randomToken();
    this.tokens.set(token, grant);
    json(response, 200, {
      access_token: token,
      token_type: 'Bearer',
      expires_in: 604_800,
      refresh_token: randomToken(),
      scope: grant.scope,
    });
  }

  private read(path: string, grant: Grant | undefined, response: ServerResponse): void {
    const scopes = grant?.scope.split(' ') ?? [];
    if (grant && path === '/users/@me' && scopes.includes('identify')) {
      json(response, 200, userPayload(grant.user));
    } else if (grant && path === '/users/@me/guilds' && scopes.includes('guilds')) {
      json(response, 200, this.guildsOf(grant.user));
    } else json(response, 401, { code: 0, message: '401: Unauthorized' });
  }

  private guildsOf(user: UserState) {
    return [...this.discord.guilds.values()].flatMap((guild) => {
      const member = guild.members.get(user.id);
      if (!member) return [];
      const { id, name, ownerId, features } = guild;
      const permissions = String(permissionsOf(guild, member));
      return { id, name, icon: null, owner: ownerId === user.id, permissions, features };
    });
  }
}
