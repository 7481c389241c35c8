import { randomUUID } from 'node:crypto';
import { StandardSchemaValidationPipe, type ArgumentMetadata } from '@nestjs/common';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { SwaggerModule } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Config } from '../config/config.js';
import { invalidRequest, notFound, type Refusal } from '../errors.js';
import { Log } from '../observability/log.js';
import { MetricsService } from '../observability/metrics.service.js';
import { refuseIssues } from '../values/parse.js';
import { AccessGuard } from './access.guard.js';
import { IdempotencyInterceptor } from './idempotency.interceptor.js';
import { LimitInterceptor } from './limit.interceptor.js';
import { buildDocument, withPolicies } from './openapi.js';
import { BODY_LIMIT_BYTES, problemOf, sendProblem } from './problem.js';
import { ProblemFilter } from './problem.filter.js';
import { acceptUploads, UploadInterceptor } from './upload.interceptor.js';
import { PoliciesService } from '../policies/policies.service.js';

const MAX_BODY_DEPTH = 32;
/** For a whole request to arrive, its upload included. */
const RECEIVE_WITHIN_MS = 600_000;
const CLOSE_IDLE_EVERY_MS = 100;

/** What a process serves even without the `api` role. */
const PROBES = new Set(['/healthz', '/readyz', '/metrics']);

/** Discord's own paths, which exist only in a process with the `proxy` role. */
export const PROXY_ROUTE = '/api/v10/*';

function refuse(reply: FastifyReply, refusal: Refusal): void {
  sendProblem(reply, problemOf(refusal));
}

export function createAdapter({ variables }: Config): FastifyAdapter {
  return new FastifyAdapter({
    trustProxy: variables.GALVAN_TRUSTED_PROXIES ?? false,
    requestTimeout: RECEIVE_WITHIN_MS,
    bodyLimit: BODY_LIMIT_BYTES,
    routerOptions: { maxParamLength: 2048 },
    genReqId: () => randomUUID(),
    frameworkErrors: (_error: unknown, _request: unknown, reply: FastifyReply) =>
      refuse(reply, invalidRequest('The address is malformed or too long.')),
  });
}

/** Names a faulty path parameter or body, where the schema's own issue has no path. */
class ValidationPipe extends StandardSchemaValidationPipe {
  override async transform<T>(value: T, { schema, data, type }: ArgumentMetadata): Promise<T> {
    if (!schema) return value;
    const result = await schema['~standard'].validate(value);
    if (result.issues) throw refuseIssues(result.issues, data ?? type);
    return result.value as T;
  }
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null || Buffer.isBuffer(value)) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner));
}

export function configureHttp(app: NestFastifyApplication): void {
  app.useGlobalGuards(app.get(AccessGuard));
  app.useGlobalInterceptors(
    new LimitInterceptor(),
    new UploadInterceptor(),
    app.get(IdempotencyInterceptor),
  );
  app.useGlobalPipes(new ValidationPipe());
  app.useGlobalFilters(app.get(ProblemFilter));

  const fastify = app.getHttpAdapter().getInstance();
  acceptUploads(fastify);
  const log = app.get(Log);
  const servesApi = app.get(Config).runs('api');
  const durations = app
    .get(MetricsService)
    .seconds('http_request', 'Time to answer.', ['method', 'route', 'status']);

  fastify.addHook('onRequest', (request, reply, done) => {
    reply.header('x-request-id', request.id).header('x-content-type-options', 'nosniff');
    const route = request.routeOptions.url ?? '';
    if (servesApi || PROBES.has(route) || route === PROXY_ROUTE) done();
    else refuse(reply, notFound('This process does not have the api role.'));
  });
  fastify.addHook('preValidation', (request, reply, done) => {
    if (!isDeeperThan(MAX_BODY_DEPTH, request.body)) done();
    else refuse(reply, invalidRequest(`body: may be nested ${MAX_BODY_DEPTH} levels deep at most`));
  });
  // Node closes idle connections once. One that was busy then would hold the stop up for a minute.
  fastify.addHook('preClose', (done) => {
    const { server } = fastify;
    if (server.listening) {
      const closing = setInterval(() => server.closeIdleConnections(), CLOSE_IDLE_EVERY_MS).unref();
      server.once('close', () => clearInterval(closing));
    }
    done();
  });

  // The route's pattern is logged, never the address, which can hold a token.
  fastify.addHook('onResponse', (request, reply, done) => {
    const labels = {
      method: request.method,
      route: request.routeOptions.url ?? 'none',
      status: reply.statusCode,
    };
    durations.observe(labels, reply.elapsedTime / 1000);
    if (!PROBES.has(labels.route)) {
      log.info({ ...labels, requestId: request.id, ms: Math.round(reply.elapsedTime) }, 'Request');
    }
    done();
  });

  SwaggerModule.setup(
    'docs',
    app,
    () => withPolicies(buildDocument(app), app.get(PoliciesService)),
    {
      jsonDocumentUrl: 'openapi.json',
      raw: ['json'],
      customSiteTitle: 'Galvan API',
      customCss: '.swagger-ui .topbar { display: none }',
      swaggerOptions: { validatorUrl: null, docExpansion: 'list', showExtensions: true },
    },
  );
}
