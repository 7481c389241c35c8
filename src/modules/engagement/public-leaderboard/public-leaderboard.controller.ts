import { Controller, Get, Param } from '@nestjs/common';
import { z } from 'zod';
import { id, notFound, Operation, ScopesService } from '../../../platform/index.js';
import { PublicLeaderboardService } from './public-leaderboard.service.js';

const place = z
  .object({
    rank: z.int(),
    user_id: id,
    display_name: z.string().nullable(),
    avatar: z.string().nullable(),
    score: z.int().meta({ description: 'Voltage or XP.' }),
    level: z.int().nullable(),
  })
  .meta({ id: 'PublicPlace' });

const board = z
  .object({
    guild: z.object({ id, name: z.string(), icon: z.string().nullable() }),
    white_label: z.boolean(),
    voltage: z.array(place).nullable(),
    levels: z.array(place).nullable(),
  })
  .meta({ id: 'PublicLeaderboard' });

@Controller('v1/leaderboards')
export class PublicLeaderboardController {
  constructor(
    private readonly boards: PublicLeaderboardService,
    private readonly scopes: ScopesService,
  ) {}

  @Get(':leaderboard_id')
  @Operation({
    id: 'getPublicLeaderboard',
    summary: "Read a server's public leaderboard",
    description: "Its id is the server's. One that is switched off is not found.",
    access: 'public',
    reply: board,
    refusals: [notFound],
  })
  get(@Param('leaderboard_id', { schema: id }) guildId: string) {
    return this.boards.of(this.scopes.guild(guildId));
  }
}
