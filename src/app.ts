import 'reflect-metadata';
import { MikroOrmModule } from '@mikro-orm/nestjs';
import { Module, type Provider, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { GatewayModule } from './gateway/gateway.module.js';
import { FEATURE_MODULES } from './modules/index.js';
import { type Entity, ormOptions } from './platform/database/orm.js';
import { configureHttp, createAdapter } from './platform/http/server.js';
import {
  ApiKeysModule,
  Clock,
  Config,
  createLog,
  declarationOf,
  Log,
  nestLogger,
  PlatformModule,
} from './platform/index.js';
import { ProxyModule } from './proxy/proxy.module.js';
import { checkHosting } from './platform/database/hosting.js';

const MODULES = [PlatformModule, ApiKeysModule, ...FEATURE_MODULES, GatewayModule, ProxyModule];

export const ENTITIES: readonly Entity[] = MODULES.flatMap(
  (module) => declarationOf(module)?.entities ?? [],
);

export interface AppOptions {
  readonly clock?: Clock;
  readonly log?: Log;
  /** Only its declarations are wanted, so the database is not looked at. */
  readonly isOffline?: boolean;
  /** Further modules, such as the sandbox's. */
  readonly modules?: readonly Type[];
}

@Module({})
class RuntimeModule {}

@Module({})
class AppModule {}

/** Builds the application on a migrated database. Its roles start with `init` or `listen`. */
export async function createApp(
  config: Config,
  options: AppOptions = {},
): Promise<NestFastifyApplication> {
  const log = options.log ?? createLog(config.variables.LOG_LEVEL);
  const { databaseUrl } = config.resolved;
  const wanted = config.variables.DATABASE_POOL_SIZE;
  const { poolSize, warning } = options.isOffline
    ? { poolSize: wanted, warning: undefined }
    : await checkHosting(databaseUrl, wanted);
  if (warning) log.warn(warning);
  const orm = await MikroOrmModule.forRoot({
    ...ormOptions(databaseUrl, ENTITIES, { pool: { min: 0, max: poolSize } }),
    // Each context has a manager of its own, bound to its guild by `ScopesService`.
    registerRequestContext: false,
  });
  const providers: Provider[] = [
    { provide: Config, useValue: config },
    { provide: Clock, useValue: options.clock ?? new Clock() },
    { provide: Log, useValue: log },
  ];
  const runtime = { module: RuntimeModule, global: true, providers, exports: providers };

  const app = await NestFactory.create<NestFastifyApplication>(
    // Global modules stop in the reverse of this order, so the ORM outlasts all that use it.
    { module: AppModule, imports: [runtime, orm, ...MODULES, ...(options.modules ?? [])] },
    createAdapter(config),
    { logger: nestLogger(log), abortOnError: false, rawBody: true },
  );
  configureHttp(app);
  return app;
}
