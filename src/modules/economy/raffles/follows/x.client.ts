import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Config,
  defineRefusal,
  httpUrlVariable,
  Log,
  messageOf,
  callService,
} from '../../../../platform/index.js';

const variables = z
  .object({
    X_CLIENT_ID: z.string().trim().optional(),
    X_CLIENT_SECRET: z.string().trim().optional(),
    X_API_URL: httpUrlVariable.default('https://api.x.com'),
    X_AUTHORIZE_URL: httpUrlVariable.default('https://x.com/i/oauth2/authorize'),
  })
  .refine((given) => !given.X_CLIENT_ID || given.X_CLIENT_SECRET, {
    path: ['X_CLIENT_SECRET'],
    error: 'must be set with X_CLIENT_ID',
  });

const account = z.object({
  id: z.string().max(30),
  username: z.string(),
  /** Absent where the two accounts are unrelated. */
  connection_status: z.array(z.string()).default([]),
});

export const xUnavailable = defineRefusal('x_unavailable', 'unavailable', 'X did not answer');

/** X's API, as far as a member's own token shows whom they follow. The operator pays for each read. */
@Injectable()
export class XClient {
  private readonly given: z.infer<typeof variables>;

  constructor(
    private readonly config: Config,
    private readonly log: Log,
  ) {
    this.given = config.read(variables);
  }

  get isConfigured(): boolean {
    return Boolean(this.given.X_CLIENT_ID);
  }

  authorizeUrl(state: string, verifier: string): string {
    const query = new URLSearchParams({
      response_type: 'code',
      client_id: this.given.X_CLIENT_ID ?? '',
      redirect_uri: this.redirectUri,
      scope: 'tweet.read users.read',
      state,
      code_challenge: hash('sha256', verifier, 'base64url'),
      code_challenge_method: 'S256',
    });
    return `${this.given.X_AUTHORIZE_URL}?${query.toString()}`;
  }

  async tokenFor(code: string, verifier: string): Promise<string> {
    const { X_CLIENT_ID: clientId, X_CLIENT_SECRET: secret } = this.given;
    const answer = await this.call('/2/oauth2/token', z.object({ access_token: z.string() }), {
      method: 'POST',
      headers: {
        authorization: `Basic ${Buffer.from(`${clientId}:${secret}`).toString('base64')}`,
      },
      body: new URLSearchParams({
        grant_type: 'authorization_code',
        code,
        redirect_uri: this.redirectUri,
        code_verifier: verifier,
      }),
    });
    return answer.access_token;
  }

  async me(token: string): Promise<z.infer<typeof account>> {
    return (await this.call('/2/users/me', z.object({ data: account }), bearing(token))).data;
  }

  /** For an account that does not exist, X answers 200 with no data. */
  async isFollowing(token: string, username: string): Promise<boolean> {
    const path = `/2/users/by/username/${username}?user.fields=connection_status`;
    const { data } = await this.call(path, z.object({ data: account.optional() }), bearing(token));
    return data?.connection_status.includes('following') ?? false;
  }

  private get redirectUri(): string {
    return `${this.config.publicUrl}/x/callback`;
  }

  private async call<T>(path: string, reply: z.ZodType<T>, init: RequestInit): Promise<T> {
    try {
      return await callService({ service: 'X', url: this.given.X_API_URL + path, reply, ...init });
    } catch (error) {
      this.log.warn({ path, reason: messageOf(error) }, 'A call to X failed');
      throw xUnavailable('Your follows could not be checked. Press Enter in Discord to try again.');
    }
  }
}

function bearing(token: string): RequestInit {
  return { headers: { authorization: `Bearer ${token}` } };
}
