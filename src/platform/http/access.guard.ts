import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from '../auth/authenticator.service.js';
import { admit } from '../auth/gate.js';
import { keySuspended, makerLookup } from '../auth/key-makers.js';
import { grants, missingScope } from '../auth/key-scopes.js';
import { accountOwnership, memberAccessLookup, timeoutLookup } from '../auth/sessions.js';
import { hasAccess, timedOut } from '../discord/interactions/member-context.js';
import { forbidden, notFound } from '../errors.js';
import { HooksService } from '../features/hooks.service.js';
import { type Actor, type GuildContext, OPERATOR } from '../tenancy/context.js';
import { ScopesService } from '../tenancy/scopes.service.js';
import { guildNotFound, StandingsService } from '../tenancy/standings.service.js';
import { isId } from '../values/ids.js';
import { LoginsService } from './logins.service.js';
import { type RequestContext, requestContexts } from './operation.js';
import { isGuildRoute, type Route, RoutesService } from './routes.service.js';
import { bearerTokenIn, hashToken, matchesHash } from '../auth/secret-box.service.js';
import { Config } from '../config/config.js';

type Request = FastifyRequest<{ Params: Record<string, string | undefined> }>;

/** Checks every request against its route's declaration, and gives it its context. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly routes: RoutesService,
    private readonly logins: LoginsService,
    private readonly scopes: ScopesService,
    private readonly standings: StandingsService,
    private readonly hooks: HooksService,
    private readonly config: Config,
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
    if (route.access === 'public' || (route.takesMetricsToken && this.hasMetricsToken(request)))
      return this.scopes.system(undefined, cause);

    const caller = await this.logins.admit(reply);
    if (isGuildRoute(route)) return this.enterGuild(request, route, caller, cause);

    if (route.access === 'user') {
      if (!caller.visitor) throw forbidden('This route is for a person who is signed in.');
      return this.scopes.system(caller.actor, cause);
    }
    if (isOperator(caller)) return this.scopes.system(OPERATOR, cause);
    if (route.access !== 'account') throw forbidden("This route takes the operator's key.");
    // Another tenant's account is answered exactly as one that does not exist.
    if (!(await this.holdsAccount(request, caller))) throw notFound('There is no such account.');
    const [accountId = ''] = Object.values(request.params);
    return this.scopes.account(accountId, caller.actor, cause);
  }

  private hasMetricsToken({ headers }: Request): boolean {
    const token = this.config.variables.GALVAN_METRICS_TOKEN;
    return (
      token !== undefined &&
      matchesHash(bearerTokenIn(headers.authorization) ?? '', hashToken(token))
    );
  }

  private async holdsAccount({ params }: Request, { account, visitor }: Caller): Promise<boolean> {
    if (!visitor) return account !== undefined && params[`${account.kind}_id`] === account.id;

    // The path names the account first, and then what belongs to it.
    const [name = '', id = ''] = Object.entries(params)[0] ?? [];
    if (!isId(id)) return false;
    const named = { kind: name.replace(/_id$/, ''), id };
    const ctx = this.scopes.system();
    return (await this.hooks.run(accountOwnership, ctx, named, visitor.userId)).includes(true);
  }

  private async enterGuild(
    { params }: Request,
    route: Route,
    caller: Caller,
    cause: string,
  ): Promise<GuildContext> {
    const guildId = params.guild_id ?? '';
    const actor = isId(guildId) ? await this.actorIn(guildId, route, caller) : undefined;
    // Another tenant's guild is answered exactly as one that does not exist.
    if (!actor) throw guildNotFound('This server is not known here.');

    const ctx = this.scopes.guild(guildId, actor, cause);
    if (actor.makerId && (await this.hooks.run(makerLookup, ctx, actor.makerId)).includes(false)) {
      throw keySuspended(
        "This key's maker has left the server, or is no longer an administrator. An administrator can take the key over with /apikey takeover.",
      );
    }
    const modules = [route.feature.id, route.alsoScopeOf && params[route.alsoScopeOf]];
    admit(await this.standings.of(ctx), {
      feature: route.feature,
      tier: route.tier,
      evenWhenOff: route.evenWhenOff,
      checkCaller: () => {
        if (actor.type === 'member') return;
        const accepted = route.scope
          ? [route.scope]
          : modules.flatMap((module) => (module ? `${module}:${route.access}` : []));
        if (!accepted.some((scope) => grants(actor.scopes ?? [], scope))) {
          throw missingScope(`This key needs the scope ${accepted.join(' or ')}.`);
        }
      },
    });
    return { ...ctx, warnings: [] };
  }

  /** A person acts as the member that they are wherever that is enough, also if they are an operator. */
  private async actorIn(guildId: string, route: Route, caller: Caller): Promise<Actor | undefined> {
    if (!caller.visitor) {
      return isOperator(caller) || caller.guildId === guildId ? caller.actor : undefined;
    }
    const ctx = this.scopes.guild(guildId);
    const { userId } = caller.visitor;
    const [held = 'member'] = await this.hooks.run(memberAccessLookup, ctx, userId);
    const needed = route.forAdministrators || route.scope ? 'administrator' : 'admin';
    const [isTimedOut] =
      route.access === 'write' ? await this.hooks.run(timeoutLookup, ctx, userId, held) : [];
    if (hasAccess(held, needed) && !isTimedOut) return caller.actor;
    if (isOperator(caller)) return OPERATOR;
    if (hasAccess(held, needed)) throw timedOut();
    if (held === 'admin') throw forbidden('This needs the Administrator permission.');
    return undefined;
  }
}

function isOperator({ actor, visitor }: Caller): boolean {
  return visitor?.isOperator ?? actor.type === 'operator';
}
