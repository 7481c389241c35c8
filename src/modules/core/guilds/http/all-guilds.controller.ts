import { Controller, Get, Query } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Ctx,
  id,
  listOf,
  Operation,
  pageByPosition,
  pageQuery,
  type Slice,
  StandingsService,
  type SystemContext,
  text,
  TIERS,
  timestamp,
} from '../../../../platform/index.js';
import type { Guild } from '../guilds.entities.js';

const search = pageQuery.extend({
  query: text(100).optional().meta({ description: 'Part of a name, or a whole id.' }),
});

const hostedGuild = z.object({
  id,
  name: z.string(),
  icon: z.string().nullable(),
  owner_id: id,
  tier: z.enum(TIERS),
  joined_at: timestamp,
  left_at: timestamp.nullable().meta({ description: 'When the bot was removed.' }),
});

@Controller('v1/guilds')
export class AllGuildsController {
  constructor(private readonly standings: StandingsService) {}

  @Get()
  @Operation({
    id: 'listGuilds',
    summary: 'List every server, the latest to add the bot first',
    access: 'operator',
    reply: listOf('HostedGuild', hostedGuild),
  })
  list(@Ctx() ctx: SystemContext, @Query({ schema: search }) page: z.infer<typeof search>) {
    return pageByPosition(
      page,
      (slice) => this.find(ctx, page.query ?? '', slice),
      (guild) => ({
        id: guild.guildId,
        name: guild.name,
        icon: guild.icon ?? null,
        owner_id: guild.ownerId,
        tier: guild.tier,
        joined_at: guild.joinedAt.toISOString(),
        left_at: guild.leftAt?.toISOString() ?? null,
      }),
    );
  }

  private async find(ctx: SystemContext, query: string, { limit, offset = 0 }: Slice) {
    const guilds = await ctx.db.rows(sql<Guild>`
      select * from guilds where strpos(lower(name), lower(${query})) > 0 or guild_id::text = ${query}
      order by joined_at desc, guild_id limit ${limit} offset ${offset}`);
    const standings = await this.standings.many(
      ctx,
      guilds.map(({ guildId }) => guildId),
    );
    return guilds.map((guild) => ({
      ...guild,
      tier: standings.get(guild.guildId)?.tier ?? 'none',
    }));
  }
}
