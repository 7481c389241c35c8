import { hash } from 'node:crypto';
import type { Environment } from '../../platform/index.js';
import { type Answer, json, randomId, type Request, StandInServer } from '../stand-in/server.js';

const CLIENT = { id: 'x-client', secret: 'x-client-secret' };

export interface XAccount {
  readonly id: string;
  readonly username: string;
  readonly follows: Set<XAccount>;
}

/** X's OAuth 2 flow with PKCE, and the two reads of a user that a member's token allows. */
export class XStandIn {
  readonly server = new StandInServer();
  /** Who consents on the consent page. With nobody, it is declined. */
  signedIn: XAccount | undefined;
  private readonly accounts = new Map<string, XAccount>();
  private readonly codes = new Map<string, { account: XAccount; asked: URLSearchParams }>();
  private readonly tokens = new Map<string, XAccount>();

  async start(): Promise<void> {
    this.server.on('GET /i/oauth2/authorize', (request) => this.authorize(request));
    this.server.on('POST /2/oauth2/token', (request) => this.token(request));
    this.server.on('GET /2/users/me', (request) => this.user(request));
    this.server.on('GET /2/users/by/username/:name', (request) => this.user(request));
    await this.server.listen();
  }

  get environment(): Environment {
    return {
      X_CLIENT_ID: CLIENT.id,
      X_CLIENT_SECRET: CLIENT.secret,
      X_API_URL: this.server.url,
      X_AUTHORIZE_URL: `${this.server.url}/i/oauth2/authorize`,
    };
  }

  addAccount(username: string): XAccount {
    const account = {
      id: String(1000 + this.accounts.size),
      username,
      follows: new Set<XAccount>(),
    };
    this.accounts.set(username.toLowerCase(), account);
    return account;
  }

  private authorize({ url: { searchParams: asked } }: Request): Answer {
    const scopes = asked.get('scope')?.split(' ') ?? [];
    const isValid =
      asked.get('client_id') === CLIENT.id &&
      asked.get('response_type') === 'code' &&
      asked.get('code_challenge_method') === 'S256' &&
      ['tweet.read', 'users.read'].every((scope) => scopes.includes(scope));
    if (!isValid) return json(400, { error: 'invalid_request' });

    const back = new URL(asked.get('redirect_uri') ?? '');
    back.searchParams.set('state', asked.get('state') ?? '');
    if (this.signedIn) {
      const code = randomId('code');
      this.codes.set(code, { account: this.signedIn, asked });
      back.searchParams.set('code', code);
    } else back.searchParams.set('error', 'access_denied');
    return { status: 302, headers: { location: back.href }, body: '' };
  }

  private token({ headers, body }: Request): Answer {
    if (headers.authorization !== `Basic ${btoa(`${CLIENT.id}:${CLIENT.secret}`)}`)
      return json(401, { error: 'unauthorized_client' });
    const form = new URLSearchParams(body);
    const code = form.get('code') ?? '';
    const grant = this.codes.get(code);
    this.codes.delete(code);
    if (
      !grant ||
      form.get('grant_type') !== 'authorization_code' ||
      form.get('redirect_uri') !== grant.asked.get('redirect_uri') ||
      hash('sha256', form.get('code_verifier') ?? '', 'base64url') !==
        grant.asked.get('code_challenge')
    )
      return json(400, { error: 'invalid_request' });

    const token = randomId('token');
    this.tokens.set(token, grant.account);
    return json(200, {
      token_type: 'bearer',
      expires_in: 7200,
      access_token: token,
      scope: grant.asked.get('scope'),
    });
  }

  private user({ headers, url, param }: Request): Answer {
    const me = this.tokens.get(headers.authorization?.replace('Bearer ', '') ?? '');
    if (!me) return json(401, { title: 'Unauthorized', status: 401 });
    const other = param('name') ? this.accounts.get(param('name').toLowerCase()) : me;
    if (!other) return json(200, { errors: [{ title: 'Not Found Error' }] });

    const status = [
      me.follows.has(other) && 'following',
      other.follows.has(me) && 'followed_by',
    ].filter(Boolean);
    const isShown =
      status.length > 0 && url.searchParams.get('user.fields')?.includes('connection_status');
    const { id, username } = other;
    return json(200, {
      data: { id, username, name: username, ...(isShown && { connection_status: status }) },
    });
  }
}
