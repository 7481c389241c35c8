import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { CatalogService, listOf, Operation, TIERS } from '../../../../platform/index.js';

const moduleSchema = z.object({
  id: z.string().meta({ description: 'Its name in scopes and in `settings/{module}`.' }),
  title: z.string(),
  description: z.string(),
  tier: z.enum(TIERS),
  events: z.array(z.string()).meta({ description: 'The types that a webhook can ask for.' }),
});

@Controller('v1/modules')
export class ModulesController {
  constructor(private readonly catalog: CatalogService) {}

  @Get()
  @Operation({
    id: 'listModules',
    summary: 'List the modules, with their tiers and events',
    access: 'public',
    reply: listOf('Module', moduleSchema),
  })
  list() {
    const { features, declarations } = this.catalog;
    const data = features.map(({ id, title, description, tier }) => ({
      id,
      title,
      description,
      tier,
      events: declarations
        .filter(({ feature }) => feature.id === id)
        .flatMap(({ events }) => events.map(({ type }) => type)),
    }));
    return { data, next_cursor: null };
  }
}
