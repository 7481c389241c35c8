import { createParamDecorator, type ExecutionContext, HttpCode, type Type } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiOperation, ApiResponse } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import type { z } from 'zod';
import type { RefusalType } from '../errors.js';
import type { GuildContext, SystemContext } from '../tenancy/context.js';
import type { GuildLimit } from '../tenancy/guild-limits.js';
import type { Tier } from '../values/tiers.js';
import type { ProblemBody } from './problem.js';

/** The path of every controller whose routes belong to one guild. */
export const GUILD = 'v1/guilds/:guild_id';

/**
 * `read` and `write` need a key of the guild with that scope of the route's module, or the session
 * of one of its admins, and give a guild's context. The others give the system's: `account` needs
 * the key or the owner of the `KeyHolder` that the path names, and `user` anyone's session.
 */
export type RouteAccess = 'public' | 'user' | 'operator' | 'account' | 'read' | 'write';

/** The errors of a route that follows someone else's contract, in place of RFC 9457 problems. */
export interface OwnErrors {
  readonly schema: z.ZodType;
  /** What each status stands for. */
  readonly statuses: Readonly<Record<number, string>>;
  readonly render: (problem: ProblemBody) => { status: number; body: unknown };
}

declare module 'fastify' {
  interface FastifyContextConfig {
    ownErrors?: OwnErrors;
  }
}

export interface OperationSpec<Reply = unknown> {
  /** Part of the API's contract: SDKs name their methods after it. */
  readonly id: string;
  readonly summary: string;
  readonly description?: string;
  readonly access: RouteAccess;
  /** The module's tier, unless given. */
  readonly tier?: Tier;
  /** Answers also while the module is switched off. Only for reading what is stored. */
  readonly evenWhenOff?: boolean;
  readonly status?: number;
  readonly reply?: z.ZodType<unknown, Reply>;
  /** The media type of a reply that is not JSON. */
  readonly produces?: string;
  /** What the use case may refuse with, beyond what any route may. */
  readonly refusals?: readonly RefusalType[];
  /** A path parameter that names another module, whose scope also opens this route. */
  readonly alsoScopeOf?: string;
  /** For a route that reaches every module's data, which no one module's scope may open. */
  readonly scope?: '*';
  /** A person needs Discord's Administrator permission, as for the matching command. */
  readonly forAdministrators?: boolean;
  /** `GALVAN_METRICS_TOKEN` opens it too. */
  readonly takesMetricsToken?: boolean;
  readonly ownErrors?: OwnErrors;
  /** For a POST that waits on Discord, a service or a thread: an `Idempotency-Key` adds no transaction. */
  readonly ownTransactions?: boolean;
  /** For a POST that must commit with its `Idempotency-Key`: the provider that does its waiting first. */
  readonly beforeTransaction?: Type<{ prepare(ctx: GuildContext): Promise<void> }>;
  /** For a guild's route that is costly. */
  readonly limit?: GuildLimit;
}

const specs = new WeakMap<object, OperationSpec>();

/** Declares a route's access and its reply. The method must return what the schema describes. */
export function Operation<Reply = unknown>(spec: OperationSpec<Reply>) {
  return (
    prototype: object,
    name: string,
    descriptor: { value?: (...args: never[]) => Reply | Promise<Reply> },
  ): void => {
    const { id, summary, description, reply, produces, ownErrors, status = 200 } = spec;
    if (descriptor.value) specs.set(descriptor.value, spec);

    const body = produces
      ? { content: { [produces]: { schema: { type: 'string' } } } }
      : { standardSchema: reply };
    HttpCode(status)(prototype, name, descriptor);
    ApiOperation({ operationId: id, summary, description })(prototype, name, descriptor);
    ApiResponse({ status, description: 'Success.', ...body })(prototype, name, descriptor);

    if (!ownErrors) return;
    RouteConfig({ ownErrors })(prototype, name, descriptor);
    for (const [code, meaning] of Object.entries(ownErrors.statuses)) {
      const error = {
        status: Number(code),
        description: meaning,
        standardSchema: ownErrors.schema,
      };
      ApiResponse(error)(prototype, name, descriptor);
    }
  };
}

export function specOf(handler: object): OperationSpec | undefined {
  return specs.get(handler);
}

export type RequestContext = GuildContext | SystemContext;

export const requestContexts = new WeakMap<FastifyRequest, RequestContext>();

/** The request's context: bound to its guild and its actor. */
export const Ctx = createParamDecorator((_: unknown, execution: ExecutionContext) =>
  requestContexts.get(execution.switchToHttp().getRequest<FastifyRequest>()),
);
