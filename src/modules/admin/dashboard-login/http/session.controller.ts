import { Controller, Delete, Get, Header, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  Clock,
  Config,
  Ctx,
  DiscordCdnClient,
  hasAccess,
  id,
  listOf,
  Operation,
  ScopesService,
  StandingsService,
  type SystemContext,
  TIERS,
  timestamp,
} from '../../../../platform/index.js';
import { DiscordOauthClient } from '../discord-oauth.client.js';
import { MemberAccessService } from '../member-access.service.js';
import { SessionsService } from '../sessions.service.js';

const sessionSchema = z
  .object({
    user: z
      .object({ id, name: z.string(), avatar: z.string().nullable(), operator: z.boolean() })
      .nullable(),
    csrf_token: z
      .string()
      .nullable()
      .meta({ description: 'Send it as `X-CSRF-Token` with every request but a GET.' }),
    login_available: z.boolean(),
    sandbox: z.boolean(),
    cdn_url: z.string().meta({ description: 'Where Discord keeps avatars and icons.' }),
    now: timestamp,
  })
  .meta({ id: 'Session' });

const ownGuild = z.object({
  id,
  name: z.string(),
  icon: z.string().nullable(),
  tier: z.enum(TIERS).nullable().meta({ description: 'Null where the bot has yet to be added.' }),
});

@Controller('v1')
export class SessionController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly discord: DiscordOauthClient,
    private readonly access: MemberAccessService,
    private readonly standings: StandingsService,
    private readonly scopes: ScopesService,
    private readonly cdn: DiscordCdnClient,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  @Get('session')
  @Header('cache-control', 'no-store')
  @Operation({
    id: 'getSession',
    summary: 'Tell who is signed in, if anyone',
    access: 'public',
    reply: sessionSchema,
  })
  async read(@Ctx() ctx: SystemContext, @Req() { headers }: FastifyRequest) {
    const session = await this.sessions.find(ctx, headers.cookie);
    return {
      user: session
        ? {
            id: session.userId,
            name: session.name,
            avatar: session.avatar ?? null,
            operator: session.isOperator,
          }
        : null,
      csrf_token: session?.csrfToken ?? null,
      login_available: this.discord.isSetUp,
      sandbox: this.config.resolved.sandbox,
      cdn_url: this.cdn.base,
      now: this.clock.now().toISOString(),
    };
  }

  @Delete('me/session')
  @Operation({ id: 'endSession', summary: 'Sign out', access: 'user', status: 204 })
  async end(@Ctx() ctx: SystemContext, @Res({ passthrough: true }) reply: FastifyReply) {
    reply.header('set-cookie', await this.sessions.close(ctx, reply.request.headers.cookie));
  }

  @Get('me/guilds')
  @Operation({
    id: 'listOwnGuilds',
    summary: 'List the servers that the signed-in person may manage',
    description: 'A server that they joined after signing in is listed from their next login.',
    access: 'user',
    reply: listOf('OwnGuild', ownGuild),
  })
  async guilds(@Ctx() ctx: SystemContext, @Req() { headers }: FastifyRequest) {
    const { guilds = [], userId = '' } = (await this.sessions.find(ctx, headers.cookie)) ?? {};
    const standings = await this.standings.many(
      ctx,
      guilds.map((guild) => guild.id),
    );

    const data: z.infer<typeof ownGuild>[] = [];
    for (const { manages, ...guild } of guilds) {
      const standing = standings.get(guild.id);
      if (!standing?.tenant.active) {
        if (manages) data.push({ ...guild, tier: null });
        continue;
      }
      const access = await this.access.stored(this.scopes.guild(guild.id), standing, userId);
      if (access ? hasAccess(access, 'admin') : manages) {
        data.push({ ...guild, name: standing.tenant.name, tier: standing.tier });
      }
    }
    return { data: data.sort((a, b) => a.name.localeCompare(b.name)), next_cursor: null };
  }
}
