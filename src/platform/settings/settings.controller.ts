import { Body, Controller, Get, Param, Patch } from '@nestjs/common';
import { z } from 'zod';
import { tierRequired } from '../auth/gate.js';
import { notFound } from '../errors.js';
import { CatalogService } from '../features/catalog.service.js';
import type { Feature } from '../features/feature.js';
import { Ctx, GUILD, Operation } from '../http/operation.js';
import { listOf } from '../http/paging.js';
import { withWarnings } from '../http/warnings.js';
import { addressForbidden } from '../outbound/address-guard.service.js';
import type { GuildContext } from '../tenancy/context.js';
import { text } from '../values/text.js';
import { TIERS } from '../values/tiers.js';
import { hasSettings, SettingsService } from './settings.service.js';

const values = z.record(z.string(), z.unknown(), 'must be a JSON object').meta({
  id: 'Settings',
  description: "A module's settings. `listSettings` gives each module's JSON Schema.",
});

const moduleList = listOf(
  'ModuleSettings',
  z.object({
    module: z.string(),
    title: z.string(),
    description: z.string(),
    tier: z.enum(TIERS),
    schema: z
      .record(z.string(), z.unknown())
      .meta({ description: 'JSON Schema, with labels and defaults.' }),
    values,
  }),
);

const moduleName = text(50);

@Controller(`${GUILD}/settings`)
export class SettingsController {
  constructor(
    private readonly settings: SettingsService,
    private readonly catalog: CatalogService,
  ) {}

  @Get()
  @Operation({
    id: 'listSettings',
    summary: "List every module's settings and their schema",
    access: 'read',
    reply: moduleList,
  })
  async list(@Ctx() ctx: GuildContext) {
    const data = this.catalog.features.filter(hasSettings).map(async (feature) => ({
      module: feature.id,
      title: feature.title,
      description: feature.description,
      tier: feature.tier,
      schema: z.toJSONSchema(feature.settings, { io: 'input' }),
      values: await this.settings.get(ctx, feature),
    }));
    return { data: await Promise.all(data), next_cursor: null };
  }

  @Get(':module')
  @Operation({
    id: 'getSettings',
    summary: "Read a module's settings",
    access: 'read',
    alsoScopeOf: 'module',
    reply: values,
    refusals: [notFound],
  })
  get(@Ctx() ctx: GuildContext, @Param('module', { schema: moduleName }) module: string) {
    return this.settings.get(ctx, this.feature(module));
  }

  @Patch(':module')
  @Operation({
    id: 'updateSettings',
    summary: "Change some of a module's settings",
    description:
      "Settings that are left out keep their value. A list is replaced as a whole. If the bot cannot use a role or channel that was saved, the reply also has `warnings`: a list of `code`, `message` and `fix`. A request's `warnings` are ignored.",
    access: 'write',
    alsoScopeOf: 'module',
    reply: values,
    refusals: [notFound, addressForbidden, tierRequired],
  })
  async update(
    @Ctx() ctx: GuildContext,
    @Param('module', { schema: moduleName }) module: string,
    @Body({ schema: values }) patch: Record<string, unknown>,
  ) {
    const { warnings: _ignored, ...changes } = patch;
    return withWarnings(ctx, await this.settings.update(ctx, this.feature(module), changes));
  }

  private feature(module: string): Feature {
    const known = this.catalog.features.filter(hasSettings);
    const feature = known.find(({ id }) => id === module);
    if (!feature)
      throw notFound(`These modules have settings: ${known.map(({ id }) => id).join(', ')}.`);
    return feature;
  }
}
