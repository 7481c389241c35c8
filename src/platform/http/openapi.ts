import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { z } from 'zod';
import { unauthenticated } from '../auth/authenticator.js';
import { moduleDisabled, tierRequired } from '../auth/gate.js';
import { missingScope } from '../auth/key-scopes.js';
import { forbidden, invalidRequest, notFound, type RefusalType } from '../errors.js';
import { guildNotFound } from '../tenancy/standings.js';
import { VERSION } from '../version.js';
import { keyReused } from './idempotency.interceptor.js';
import {
  bodyTooLarge,
  invalidJson,
  PROBLEM_TYPE,
  STATUS_OF,
  unavailable,
  unsupportedMediaType,
} from './problem.js';
import { isGuildRoute, type Route, Routes } from './routes.js';
import { problemSchema } from './schemas.js';

type Operation = NonNullable<OpenAPIObject['paths'][string]['get']>;

const METHODS = ['get', 'post', 'put', 'patch', 'delete'] as const;

const DESCRIPTION = `Voltage, rewards and points for Discord servers.

Send \`Authorization: Bearer KEY\`. Ids are strings, and points are decimal strings with two places. \
Lists are \`{ data, next_cursor }\`. Errors are RFC 9457 problems with a stable \`code\`. \
Every POST takes an \`Idempotency-Key\`.`;

/** Wrapping the schema makes zod write a named one as a reference, like those inside it. */
function toOpenApiSchema(schema: unknown, io: 'input' | 'output') {
  if (!(schema instanceof z.ZodType)) return undefined;
  const { properties, $defs } = z.toJSONSchema(z.object({ root: schema }), { io });
  return { schema: properties?.root, components: $defs };
}

export function buildDocument(app: INestApplication): OpenAPIObject {
  const routes = new Map(app.get(Routes).all.map((route) => [route.id, route]));
  const builder = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Galvan API')
    .setDescription(DESCRIPTION)
    .setVersion(VERSION)
    .setLicense('MIT', 'https://opensource.org/license/mit')
    .addServer('/')
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: undefined });
  for (const feature of new Set([...routes.values()].map((route) => route.feature))) {
    builder.addTag(feature.title, feature.description);
  }

  const document = SwaggerModule.createDocument(app, builder.build(), {
    autoTagControllers: false,
    standardSchemaConverter: (schema, { schemaType }) => toOpenApiSchema(schema, schemaType),
  });
  Object.assign(
    ((document.components ??= {}).schemas ??= {}),
    toOpenApiSchema(problemSchema, 'output')?.components,
  );

  for (const [path, item] of Object.entries(document.paths)) {
    for (const method of METHODS) {
      const operation = item[method];
      const route = routes.get(operation?.operationId ?? '');
      if (operation && route) describe(operation, route, method, path);
    }
  }
  return document;
}

/** Adds what follows from a route's declaration: its access, shared parameters and refusals. */
function describe(operation: Operation, route: Route, method: string, path: string): void {
  const isKeyed = route.access !== 'public';
  const refusals = [...(route.refusals ?? [])];
  const parameters = (operation.parameters ??= []);

  if (parameters.length > 0 || operation.requestBody) refusals.push(invalidRequest);
  if (operation.requestBody) refusals.push(invalidJson, bodyTooLarge, unsupportedMediaType);
  if (isKeyed)
    refusals.push(unauthenticated, unavailable, isGuildRoute(route) ? missingScope : forbidden);
  if (route.access === 'account') refusals.push(notFound);
  if (isGuildRoute(route)) {
    refusals.push(guildNotFound);
    if (route.tier !== 'none') refusals.push(tierRequired);
    if ('enabled' in route.feature.settings.shape) refusals.push(moduleDisabled);
    Object.assign(operation, {
      'x-scope': `${route.feature.id}:${route.access}`,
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
    refusals.push(keyReused, invalidRequest);
    parameters.push({
      name: 'Idempotency-Key',
      in: 'header',
      required: false,
      description: 'A repeat within 7 days returns the first answer and does nothing.',
      schema: { type: 'string', minLength: 1, maxLength: 255 },
    });
  }

  Object.assign(operation, { 'x-access': route.access });
  operation.tags = [route.feature.title];
  operation.security = isKeyed ? [{ bearer: [] }] : [];
  if (!route.ownErrors) Object.assign(operation.responses, problemResponses(refusals));
}

function problemResponses(refusals: readonly RefusalType[]): Operation['responses'] {
  const byStatus = Map.groupBy(new Set(refusals), ({ kind }) => String(STATUS_OF[kind]));
  const responses: Operation['responses'] = {};
  for (const [status, types] of byStatus) {
    responses[status] = {
      description: types.map(({ code, title }) => `\`${code}\`: ${title}.`).join(' '),
      content: { [PROBLEM_TYPE]: { schema: { $ref: '#/components/schemas/Problem' } } },
    };
  }
  return responses;
}
