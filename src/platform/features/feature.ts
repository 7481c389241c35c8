import { Module, type ModuleMetadata } from '@nestjs/common';
import { z } from 'zod';
import type { Entity } from '../database/orm.js';
import type { EventType } from '../events/event.js';
import type { TableData } from '../privacy/table-data.js';
import type { Tier } from '../values/tiers.js';

interface FeatureSpec<Shape extends z.ZodRawShape> {
  /** The module's name in API scopes and in `settings/{module}`. */
  readonly id: string;
  readonly title: string;
  readonly description: string;
  /** The tier that its routes, commands and components need, unless one says otherwise. */
  readonly tier: Tier;
  /** Made with `setting`. A module with an `enabled` setting can be switched off. */
  readonly settings?: Shape;
  /** Descriptions of the command groups that it introduces, such as `points`. */
  readonly commandGroups?: Readonly<Record<string, string>>;
}

export interface Feature<Shape extends z.ZodRawShape = z.ZodRawShape> extends Omit<
  FeatureSpec<Shape>,
  'settings'
> {
  readonly settings: z.ZodObject<Shape, z.core.$strict>;
}

export type SettingsOf<F extends Feature> = z.output<F['settings']>;

export function defineFeature<Shape extends z.ZodRawShape = Record<never, never>>(
  spec: FeatureSpec<Shape>,
): Feature<Shape> {
  return { ...spec, settings: z.strictObject({ ...spec.settings } as Shape) };
}

export interface Declaration {
  readonly feature: Feature;
  readonly entities: readonly Entity[];
  /** One for each entity: `memberData`, `guildData` or `platformData`. */
  readonly data: readonly TableData[];
  /** What it publishes, from `defineEvent`. */
  readonly events: readonly EventType[];
}

const declarations = new WeakMap<object, Declaration>();

/** A Nest module that is a feature. Whatever it provides or serves belongs to that feature. */
export function FeatureModule(
  feature: Feature,
  {
    entities = [],
    data = [],
    events = [],
    ...metadata
  }: ModuleMetadata & Partial<Omit<Declaration, 'feature'>>,
): ClassDecorator {
  return (target) => {
    declarations.set(target, { feature, entities, data, events });
    Module(metadata)(target);
  };
}

export function declarationOf(module: object): Declaration | undefined {
  return declarations.get(module);
}
