import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from '../auth/authenticator.js';
import { admit } from '../auth/gate.js';
import { grants, missingScope } from '../auth/key-scopes.js';
import { forbidden, notFound } from '../errors.js';
import type { GuildContext } from '../tenancy/context.js';
import { Scopes } from '../tenancy/scopes.js';
import { guildNotFound, Standings } from '../tenancy/standings.js';
import { isId } from '../values/ids.js';
import { Logins } from './logins.js';
import { type RequestContext, requestContexts } from './operation.js';
import { isGuildRoute, type Route, Routes } from './routes.js';

type Request = FastifyRequest<{ Params: Record<string, string | undefined> }>;

/** Checks every request against its route's declaration, and gives it its context. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly routes: Routes,
    private readonly logins: Logins,
    private readonly scopes: Scopes,
    private readonly standings: Standings,
  ) {}

  async canActivate(execution: ExecutionContext): Promise<boolean> {
    const request = execution.switchToHttp().getRequest<Request>();
    const reply = execution.switchToHttp().getResponse<FastifyReply>();
    const route = this.routes.of(execution.getHandler());
    requestContexts.set(request, await this.enter(request, reply, route));
    return true;
  }

  private async enter(
    request: Request,
    reply: FastifyReply,
    route: Route,
  ): Promise<RequestContext> {
    const cause = `request:${request.id}`;
    if (route.access === 'public') return this.scopes.system(undefined, cause);

    const caller = await this.logins.admit(reply);
    if (isGuildRoute(route)) return this.enterGuild(request, route, caller, cause);

    if (caller.actor.type !== 'operator') {
      if (route.access !== 'account') throw forbidden("This route takes the operator's key.");
      // Another tenant's account is answered exactly as one that does not exist.
      const { account } = caller;
      if (!account || request.params[`${account.kind}_id`] !== account.id) {
        throw notFound('There is no such account.');
      }
    }
    return this.scopes.system(caller.actor, cause);
  }

  private async enterGuild(
    { params }: Request,
    route: Route,
    caller: Caller,
    cause: string,
  ): Promise<GuildContext> {
    const guildId = params.guild_id ?? '';
    const isOwn = caller.actor.type === 'operator' || caller.guildId === guildId;
    // Another tenant's guild is answered exactly as one that does not exist.
    if (!isId(guildId) || !isOwn) throw guildNotFound('This server is not known here.');

    const ctx = this.scopes.guild(guildId, caller.actor, cause);
    const modules = [route.feature.id, route.alsoScopeOf && params[route.alsoScopeOf]];
    admit(await this.standings.of(ctx), {
      feature: route.feature,
      tier: route.tier,
      evenWhenOff: route.evenWhenOff,
      checkCaller: () => {
        const accepted = route.scope
          ? [route.scope]
          : modules.flatMap((module) => (module ? `${module}:${route.access}` : []));
        if (!accepted.some((scope) => grants(caller.actor.scopes ?? [], scope))) {
          throw missingScope(`This key needs the scope ${accepted.join(' or ')}.`);
        }
      },
    });
    return ctx;
  }
}
