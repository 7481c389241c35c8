import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Observable } from 'rxjs';
import { readUpTo } from '../discord/discord-cdn.client.js';
import { bodyTooLarge, unsupportedMediaType } from './problem.js';

const FILE = 'application/octet-stream';

declare module 'fastify' {
  interface FastifyContextConfig {
    maxUploadBytes?: number;
  }
}

/** The route's body is a file, as a `Buffer`, whatever media type the client calls it. */
export function Upload(maxUploadBytes: number): MethodDecorator {
  const description = `The file itself, up to ${maxUploadBytes / 2 ** 20} MiB.`;
  const decorators = [
    RouteConfig({ maxUploadBytes }),
    ApiConsumes(FILE),
    ApiBody({ description, schema: { type: 'string', format: 'binary' } }),
  ];
  return (...target) => decorators.forEach((decorate) => decorate(...target));
}

/** Leaves a file unread, so that nobody without a key can make Galvan hold one in memory. */
export function acceptUploads(fastify: FastifyInstance): void {
  fastify.addHook('onRequest', (request, _reply, done) => {
    const isForm = request.headers['content-type']?.startsWith('multipart/');
    if (request.routeOptions.config.maxUploadBytes && !isForm)
      request.raw.headers['content-type'] = FILE;
    done();
  });
  fastify.addContentTypeParser(FILE, (request, _payload, done) => {
    const isWanted = request.routeOptions.config.maxUploadBytes;
    done(
      isWanted ? null : unsupportedMediaType('Send the header "Content-Type: application/json".'),
    );
  });
}

/** Reads the file, once the caller has been let in. */
@Injectable()
export class UploadInterceptor implements NestInterceptor {
  async intercept(execution: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const request = execution.switchToHttp().getRequest<FastifyRequest>();
    const { maxUploadBytes } = request.routeOptions.config;
    if (!maxUploadBytes) return next.handle();

    const isAnnouncedTooLarge = Number(request.headers['content-length']) > maxUploadBytes;
    request.body = isAnnouncedTooLarge
      ? undefined
      : await readUpTo(request.raw.iterator({ destroyOnReturn: false }), maxUploadBytes);
    if (request.body) return next.handle();

    execution.switchToHttp().getResponse<FastifyReply>().header('connection', 'close');
    throw bodyTooLarge(`A file may have ${maxUploadBytes / 2 ** 20} MiB at most.`);
  }
}
