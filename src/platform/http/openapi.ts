import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { unauthenticated } from '../auth/authenticator.service.js';
import { moduleDisabled, tierRequired } from '../auth/gate.js';
import { keySuspended } from '../auth/key-makers.js';
import { missingScope } from '../auth/key-scopes.js';
import { csrfFailed } from '../auth/sessions.js';
import { forbidden, invalidRequest, notFound, type RefusalType } from '../errors.js';
import { CatalogService } from '../features/catalog.service.js';
import { guildNotFound } from '../tenancy/standings.service.js';
import { VERSION } from '../version.js';
import { keyReused } from './idempotency.interceptor.js';
import { describeEvents } from './openapi-events.js';
import { schemaRef, toOpenApiSchema } from './openapi-schemas.js';
import { invalidCursor } from './paging.js';
import {
  bodyTooLarge,
  invalidJson,
  PROBLEM_TYPE,
  STATUS_OF,
  unavailable,
  unsupportedMediaType,
} from './problem.js';
import { rateLimited } from './rate-limits.service.js';
import { isGuildRoute, type Route, RoutesService } from './routes.service.js';
import { problemSchema } from './schemas.js';
import { type PoliciesService, policyLine } from '../policies/policies.service.js';

type Operation = NonNullable<OpenAPIObject['paths'][string]['get']>;

const METHODS = ['get', 'post', 'put', 'patch', 'delete'] as const;

const DESCRIPTION = `Voltage, rewards and points for Discord servers.

Send \`Authorization: Bearer KEY\`. Ids are strings, and points are decimal strings with two places. \
Lists are \`{ data, next_cursor }\`. Errors are RFC 9457 problems with a stable \`code\`. \
Every POST takes an \`Idempotency-Key\`. An operation names the scope and tier that it needs as \
\`x-scope\` and \`x-tier\`.`;

const INTERNAL_ERROR = { code: 'internal_error', title: 'Something went wrong' };

const HEADERS = {
  'RateLimit-Policy': {
    description: 'The quota and its window in seconds: `"key";q=600;w=60`.',
    schema: { type: 'string' },
  },
  RateLimit: {
    description: 'The requests left, and the seconds until the window ends: `"key";r=599;t=60`.',
    schema: { type: 'string' },
  },
  'Retry-After': { description: 'Seconds to wait.', schema: { type: 'integer' } },
};

export function buildDocument(app: INestApplication, { isExact = false } = {}): OpenAPIObject {
  const routes = new Map(app.get(RoutesService).all.map((route) => [route.id, route]));
  const builder = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Galvan API')
    .setDescription(DESCRIPTION)
    .setVersion(VERSION)
    .setLicense('MIT', 'https://opensource.org/license/mit')
    .addServer('/')
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: undefined })
    .addCookieAuth('galvan_session', { type: 'apiKey' }, 'session');
  const { declarations } = app.get(CatalogService);
  const publishers = declarations.filter(({ events }) => events.length > 0);
  for (const feature of new Set(
    [...routes.values(), ...publishers].map(({ feature }) => feature),
  )) {
    builder.addTag(feature.title, feature.description);
  }

  const document = SwaggerModule.createDocument(app, builder.build(), {
    autoTagControllers: false,
    standardSchemaConverter: (schema, { schemaType }) =>
      toOpenApiSchema(schema, schemaType, isExact),
  });
  const components = Object.assign((document.components ??= {}), { headers: HEADERS });
  const events = describeEvents(publishers, isExact);
  const problem = toOpenApiSchema(problemSchema, 'output')?.components;
  Object.assign((components.schemas ??= {}), problem, events.schemas);
  Object.assign(document, { webhooks: events.webhooks });

  for (const [path, item] of Object.entries(document.paths)) {
    for (const method of METHODS) {
      const operation = item[method];
      const route = routes.get(operation?.operationId ?? '');
      if (operation && route) describe(operation, route, method, path);
    }
  }
  return document;
}

/** The document as one installation serves it. */
export function withPolicies(document: OpenAPIObject, policies: PoliciesService): OpenAPIObject {
  if (policies.named.length === 0) return document;
  const description = `${DESCRIPTION}\n\n${policyLine(policies.links)}`;
  const termsOfService = policies.named.find(({ kind }) => kind === 'terms')?.url;
  return { ...document, info: { ...document.info, description, termsOfService } };
}

/** Adds what follows from a route's declaration: its access, shared parameters and refusals. */
function describe(operation: Operation, route: Route, method: string, path: string): void {
  const isKeyed = route.access !== 'public';
  const refusals = [invalidRequest, ...(route.refusals ?? [])];
  const parameters = (operation.parameters ??= []);

  if (parameters.some((known) => 'name' in known && known.name === 'cursor'))
    refusals.push(invalidCursor);
  if (operation.requestBody) refusals.push(invalidJson, bodyTooLarge, unsupportedMediaType);
  if (isKeyed) {
    refusals.push(unauthenticated, rateLimited, unavailable);
    refusals.push(...(isGuildRoute(route) ? [missingScope, keySuspended] : []), forbidden);
    if (route.access === 'user' && method !== 'get') refusals.push(csrfFailed);
  }
  if (isKeyed && route.access !== 'operator') {
    const headers = headerRefs('RateLimit-Policy', 'RateLimit');
    Object.assign(operation.responses[route.status ?? 200] ?? {}, { headers });
  }
  if (route.access === 'account') refusals.push(notFound);
  if (isGuildRoute(route)) {
    refusals.push(guildNotFound);
    if (route.tier !== 'none') refusals.push(tierRequired);
    if ('enabled' in route.feature.settings.shape) refusals.push(moduleDisabled);
    Object.assign(operation, {
      'x-scope': route.scope ?? `${route.feature.id}:${route.access}`,
      'x-tier': route.tier,
    });
  }
  if (
    path.includes('{guild_id}') &&
    !parameters.some((known) => 'name' in known && known.name === 'guild_id')
  ) {
    parameters.unshift({
      name: 'guild_id',
      in: 'path',
      required: true,
      description: "The Discord server's id.",
      schema: { type: 'string', pattern: '^[1-9]\\d{0,18}$' },
    });
  }
  if (method === 'post' && isKeyed) {
    refusals.push(keyReused);
    parameters.push({
      name: 'Idempotency-Key',
      in: 'header',
      required: false,
      description: 'A repeat within 7 days returns the first answer and does nothing.',
      schema: { type: 'string', minLength: 1, maxLength: 255 },
    });
  }

  // A body with a default, such as `{}`, may be left out.
  const { requestBody } = operation;
  if (requestBody && 'content' in requestBody) {
    const schema = requestBody.content['application/json']?.schema;
    if (schema && 'default' in schema) requestBody.required = false;
  }

  Object.assign(operation, { 'x-access': route.access });
  operation.tags = [route.feature.title];
  operation.security = isKeyed ? [{ [route.access === 'user' ? 'session' : 'bearer']: [] }] : [];
  if (!route.ownErrors) Object.assign(operation.responses, problemResponses(refusals));
}

function problemResponses(refusals: readonly RefusalType[]): Operation['responses'] {
  const byStatus = Map.groupBy(new Set(refusals), ({ kind }) => String(STATUS_OF[kind]));
  const responses: Operation['responses'] = { 500: problemResponse([INTERNAL_ERROR]) };
  for (const [status, types] of byStatus) responses[status] = problemResponse(types);
  return responses;
}

function problemResponse(types: readonly Pick<RefusalType, 'code' | 'title'>[]) {
  const codes = types.map(({ code }) => code);
  return {
    description: types.map(({ code, title }) => `\`${code}\`: ${title}.`).join(' '),
    ...(codes.includes(rateLimited.code) && { headers: headerRefs('Retry-After') }),
    content: { [PROBLEM_TYPE]: { schema: schemaRef('Problem') } },
    'x-codes': codes,
  };
}

function headerRefs(...names: (keyof typeof HEADERS)[]) {
  return Object.fromEntries(names.map((name) => [name, { $ref: `#/components/headers/${name}` }]));
}
