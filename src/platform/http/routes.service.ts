import { Injectable, type OnModuleInit } from '@nestjs/common';
import { MetadataScanner } from '@nestjs/core';
import { CatalogService, indexByName } from '../features/catalog.service.js';
import type { Feature } from '../features/feature.js';
import type { Tier } from '../values/tiers.js';
import { GUILD, type OperationSpec, specOf } from './operation.js';

export interface Route extends OperationSpec {
  readonly feature: Feature;
  readonly tier: Tier;
}

export function isGuildRoute({ access }: OperationSpec): boolean {
  return access === 'read' || access === 'write';
}

/** Every route with its declaration. A route without one stops the boot. */
@Injectable()
export class RoutesService implements OnModuleInit {
  private byHandler: Map<object, Route> | undefined;

  constructor(private readonly catalog: CatalogService) {}

  onModuleInit(): void {
    this.index();
  }

  get all(): Route[] {
    return [...this.index().values()];
  }

  of(handler: object): Route {
    const route = this.index().get(handler);
    if (!route) throw new Error('The route has no declaration.');
    return route;
  }

  private index(): Map<object, Route> {
    if (!this.byHandler) {
      const routes = new Map(
        this.catalog
          .controllers()
          .flatMap(({ controller, feature }) => routesOf(controller, feature)),
      );
      indexByName('operation', routes.values(), ({ id }) => id);
      this.byHandler = routes;
    }
    return this.byHandler;
  }
}

function routesOf(controller: object, feature: Feature | undefined): [object, Route][] {
  const prototype: unknown = Reflect.get(controller, 'prototype');
  if (typeof prototype !== 'object' || !prototype) return [];
  const basePath = String(Reflect.getMetadata('path', controller));

  return new MetadataScanner().getAllMethodNames(prototype).flatMap((name): [object, Route][] => {
    const handler: unknown = Reflect.get(prototype, name);
    if (typeof handler !== 'function' || !Reflect.hasMetadata('method', handler)) return [];

    const where = `${prototype.constructor.name}.${name}`;
    const spec = specOf(handler);
    if (!spec) throw new Error(`The route ${where} declares no access.`);
    if (!feature) throw new Error(`The route ${where} belongs to no feature.`);
    if (isGuildRoute(spec) && !basePath.startsWith(GUILD)) {
      throw new Error(`The route ${where} takes a guild's key, but its path names no guild.`);
    }
    return [[handler, { ...spec, feature, tier: spec.tier ?? feature.tier }]];
  });
}
