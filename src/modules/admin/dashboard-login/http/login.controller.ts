import { Controller, Get, Query, Redirect, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import {
  Config,
  Ctx,
  hashToken,
  Log,
  matchesHash,
  messageOf,
  MINUTE,
  networkOf,
  newToken,
  Operation,
  rateLimited,
  RateLimitsService,
  type SystemContext,
} from '../../../../platform/index.js';
import { CookiesService } from '../cookies.service.js';
import { DiscordOauthClient } from '../discord-oauth.client.js';
import { SessionsService } from '../sessions.service.js';

const HOME = '/servers';
const LOGIN_LASTS_MS = 10 * MINUTE;

/** No slash or backslash may follow the first slash, or a browser would read a host there. */
const localPath = z
  .string()
  .max(500)
  .regex(/^\/(\w[\w\-/?=&%.]*)?$/, 'must be a path of this site');

const loginQuery = z.object({
  next: localPath.default(HOME).meta({ description: 'The page to come back to.' }),
  moved: z
    .literal('1')
    .optional()
    .meta({ description: 'Set by the redirect to the public address.' }),
});
const callbackQuery = z.object({
  code: z.string().max(200).optional(),
  state: z.string().max(200).optional(),
});

function failed(why: 'unavailable' | 'expired' | 'declined' | 'refused') {
  return { url: `${HOME}?login=${why}` };
}

@Controller('login')
export class LoginController {
  constructor(
    private readonly discord: DiscordOauthClient,
    private readonly sessions: SessionsService,
    private readonly cookies: CookiesService,
    private readonly limits: RateLimitsService,
    private readonly config: Config,
    private readonly log: Log,
  ) {}

  @Get()
  @Redirect()
  @Operation({
    id: 'beginLogin',
    summary: "Redirect to Discord's page for signing in",
    access: 'public',
    status: 302,
  })
  begin(
    @Query({ schema: loginQuery }) { next, moved }: z.infer<typeof loginQuery>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    if (!this.discord.isSetUp) return failed('unavailable');
    // Discord sends the person back to the public address, so the cookie has to be set there.
    const { publicUrl } = this.config;
    if (!moved && reply.request.host !== new URL(publicUrl).host) {
      return { url: `${publicUrl}/login?${String(new URLSearchParams({ next, moved: '1' }))}` };
    }
    const state = newToken('state');
    reply.header('set-cookie', this.cookies.set('login', `${state} ${next}`, LOGIN_LASTS_MS));
    return { url: this.discord.authorizeUrl(state) };
  }

  @Get('callback')
  @Redirect()
  @Operation({
    id: 'finishLogin',
    summary: "Take Discord's answer, and start a session",
    access: 'public',
    status: 302,
    refusals: [rateLimited],
  })
  async finish(
    @Ctx() ctx: SystemContext,
    @Query({ schema: callbackQuery }) { code, state = '' }: z.infer<typeof callbackQuery>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    const { headers, ip } = reply.request;
    const [expected, next] = this.cookies.read(headers.cookie, 'login')?.split(' ') ?? [];
    if (!expected || !matchesHash(state, hashToken(expected))) return failed('expired');
    reply.header('set-cookie', this.cookies.clear('login'));
    if (!code) return failed('declined');

    // Discord bans an address that sends it many bad requests, and the bot shares this one.
    await this.limits.assertRoom(reply, this.limits.failedLogins, networkOf(ip));
    const identity = await this.discord.identify(code).catch((error: unknown) => {
      this.log.warn({ reason: messageOf(error) }, 'A login failed');
    });
    if (!identity) {
      await this.limits.take(reply, this.limits.failedLogins, networkOf(ip));
      return failed('refused');
    }
    await this.sessions.close(ctx, headers.cookie);
    reply.header('set-cookie', await this.sessions.open(ctx, identity));
    return { url: localPath.safeParse(next).data ?? HOME };
  }
}
