import { Controller, Get, Param } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  Operation,
  render,
  StandingsService,
} from '../../../../platform/index.js';
import { type Preview, PREVIEWS, PreviewsService } from '../previews.service.js';

const preview = z
  .object({
    embeds: z.array(z.looseObject({})).meta({ description: "In Discord's embed format." }),
  })
  .meta({ id: 'EmbedPreview' });

@Controller(`${GUILD}/embed-previews`)
export class PreviewsController {
  constructor(
    private readonly previews: PreviewsService,
    private readonly standings: StandingsService,
  ) {}

  @Get(':embed')
  @Operation({
    id: 'getEmbedPreview',
    summary: 'Preview the leaderboard, announcement or rich list',
    access: 'read',
    tier: 'starter',
    reply: preview,
  })
  async get(
    @Ctx() ctx: GuildContext,
    @Param('embed', { schema: z.enum(PREVIEWS) }) which: Preview,
  ) {
    const { body } = render(
      { embeds: [await this.previews.of(ctx, which)] },
      await this.standings.of(ctx),
    );
    return { embeds: (body.embeds ?? []).map((embed) => ({ ...embed })) };
  }
}
