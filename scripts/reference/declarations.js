import { z } from 'zod';
import {
  allOptions,
  CatalogService,
  CommandTableService,
  hasSettings,
} from '../../dist/platform/index.js';

/** Every command and setting of an application, as plain data. */
export function declarationsOf(app) {
  const table = app.get(CommandTableService);
  table.onModuleInit();
  const commands = [...table.commands.values()].map(({ feature, entry: { spec } }) => ({
    name: spec.name,
    description: spec.description,
    module: feature.title,
    tier: spec.tier ?? feature.tier,
    access: spec.access,
    options: Object.entries(allOptions(spec)).map(([name, option]) => option.named(name).toJSON()),
  }));
  const settings = app
    .get(CatalogService)
    .features.filter(hasSettings)
    .map(({ id, title, description, tier, settings: schema }) => ({
      module: id,
      title,
      description,
      tier,
      properties: z.toJSONSchema(schema, { io: 'input' }).properties,
      defaults: schema.parse({}),
    }));
  return {
    commands: commands.sort((a, b) => a.name.localeCompare(b.name)),
    settings: settings.sort((a, b) => a.title.localeCompare(b.title)),
  };
}
