import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { z } from 'zod';
import {
  Config,
  DiscordApplicationService,
  id,
  storable,
  VERSION,
  callService,
} from '../../../platform/index.js';
import type { Identity } from './sessions.service.js';

const variables = z.object({ DISCORD_CLIENT_SECRET: z.string().optional() });

const name = z.string().transform(storable);
const grant = z.object({ access_token: z.string() });
const user = z.object({
  id,
  username: name,
  global_name: name.nullish(),
  avatar: z.string().nullable(),
});
const guilds = z.array(
  z.object({
    id,
    name,
    icon: z.string().nullable(),
    owner: z.boolean(),
    permissions: z.coerce.bigint(),
  }),
);

/** Discord's OAuth2 code grant. These calls carry the person's token, so they bypass the bot's queue. */
@Injectable()
export class DiscordOauthClient {
  private readonly secret: string | undefined;

  constructor(
    private readonly application: DiscordApplicationService,
    private readonly config: Config,
  ) {
    this.secret = config.read(variables).DISCORD_CLIENT_SECRET;
  }

  get isSetUp(): boolean {
    return this.secret !== undefined;
  }

  authorizeUrl(state: string): string {
    const query = new URLSearchParams({
      client_id: this.application.id,
      response_type: 'code',
      scope: 'identify guilds',
      redirect_uri: this.redirectUri,
      state,
      prompt: 'none',
    });
    const { DISCORD_API_URL } = this.config.variables;
    return new URL(`/oauth2/authorize?${String(query)}`, DISCORD_API_URL).href;
  }

  async identify(code: string): Promise<Identity> {
    const client = Buffer.from(`${this.application.id}:${this.secret ?? ''}`).toString('base64');
    const form = { grant_type: 'authorization_code', code, redirect_uri: this.redirectUri };
    const { access_token } = await this.call('/oauth2/token', grant, `Basic ${client}`, form);

    const bearer = `Bearer ${access_token}`;
    const [person, servers] = await Promise.all([
      this.call('/users/@me', user, bearer),
      this.call('/users/@me/guilds', guilds, bearer),
    ]);
    return {
      userId: person.id,
      name: person.global_name ?? person.username,
      avatar: person.avatar,
      guilds: servers.map(({ owner, permissions, ...guild }) => ({
        ...guild,
        manages: owner || (permissions & (Can.Administrator | Can.ManageGuild)) !== 0n,
      })),
    };
  }

  private get redirectUri(): string {
    return `${this.config.publicUrl}/login/callback`;
  }

  private call<Reply>(
    path: string,
    reply: z.ZodType<Reply>,
    authorization: string,
    form?: Record<string, string>,
  ): Promise<Reply> {
    return callService({
      service: 'Discord',
      url: `${this.config.variables.DISCORD_API_URL}/v10${path}`,
      reply,
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
      headers: { authorization, 'user-agent': `DiscordBot (${this.config.publicUrl}, ${VERSION})` },
    });
  }
}
