import { Injectable } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import type { TableData } from '../privacy/table-data.js';
import { type Declaration, declarationOf, type Feature } from './feature.js';

/** What one kind of decorator has recorded, by the class that it was used in. */
export class Marks<Entry> {
  private readonly entries = new WeakMap<object, Entry[]>();

  add(prototype: object, entry: Entry): void {
    this.entries.set(prototype.constructor, [...this.on(prototype), entry]);
  }

  on(instance: object): readonly Entry[] {
    return this.entries.get(instance.constructor) ?? [];
  }
}

export interface Marked<Entry> {
  readonly feature: Feature;
  readonly instance: object;
  readonly entry: Entry;
}

/** A method decorator that only fits methods of the given type. */
export type DecoratorFor<Method> = (
  prototype: object,
  name: string,
  descriptor: { value?: Method },
) => void;

export function decorator<Method>(
  record: (prototype: object, method: Method) => void,
): DecoratorFor<Method> {
  return (prototype, name, { value }) => {
    if (!value) throw new Error(`${name} is not a method.`);
    record(prototype, value);
  };
}

/** Finds the features of this application and what they declare, so that each wires itself. */
@Injectable()
export class CatalogService {
  private known: Feature[] | undefined;

  constructor(private readonly discovery: DiscoveryService) {}

  get features(): readonly Feature[] {
    if (!this.known) {
      this.known = this.declarations.map(({ feature }) => feature);
      indexByName('module', this.known, ({ id }) => id);
    }
    return this.known;
  }

  get tables(): TableData[] {
    return this.declarations.flatMap(({ data }) => data);
  }

  feature(id: string): Feature | undefined {
    return this.features.find((feature) => feature.id === id);
  }

  /** Every controller class, with its feature if its module is one. */
  controllers(): { controller: object; feature: Feature | undefined }[] {
    return this.discovery
      .getControllers()
      .flatMap(({ metatype, host }) =>
        metatype ? [{ controller: metatype, feature: featureOf(host) }] : [],
      );
  }

  /** Call it from `onModuleInit` or later, when every provider exists. */
  find<Entry>(marks: Marks<Entry>): Marked<Entry>[] {
    return this.discovery.getProviders().flatMap((provider): Marked<Entry>[] => {
      const instance: unknown = provider.instance;
      if (typeof instance !== 'object' || instance === null) return [];
      return marks.on(instance).map((entry) => {
        const feature = featureOf(provider.host);
        if (!feature) throw new Error(`${instance.constructor.name} belongs to no feature.`);
        return { feature, instance, entry };
      });
    });
  }

  /** Nest lists each module's class among that module's providers. */
  get declarations(): Declaration[] {
    return this.discovery
      .getProviders()
      .flatMap(({ metatype }) => (metatype && declarationOf(metatype)) ?? []);
  }
}

function featureOf(module: { metatype: object } | undefined): Feature | undefined {
  return module && declarationOf(module.metatype)?.feature;
}

/** Refuses a duplicate name, which would otherwise silently replace the first. */
export function indexByName<Item>(
  kind: string,
  items: Iterable<Item>,
  nameOf: (item: Item) => string,
): Map<string, Item> {
  const index = new Map<string, Item>();
  for (const item of items) {
    const name = nameOf(item);
    if (index.has(name)) throw new Error(`The ${kind} "${name}" is declared twice.`);
    index.set(name, item);
  }
  return index;
}
