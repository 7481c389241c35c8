import { Controller, Get, Query } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Ctx,
  listOf,
  Operation,
  pageByPosition,
  type PageQuery,
  pageQuery,
  type SystemContext,
  timestamp,
} from '../platform/index.js';

const shard = z.object({
  shard_id: z.int(),
  holder_id: z.string().nullable().meta({
    description: 'The gateway process that has its lease. Null while no living one does.',
  }),
  guilds: z.int(),
  sequence: z.int().nullable().meta({ description: "Its session's last committed event." }),
  identified_at: timestamp.nullable(),
});

interface Row {
  readonly shardId: number;
  readonly holderId: string | null;
  readonly guilds: number;
  readonly sequence: number | null;
  readonly identifiedAt: Date | null;
}

@Controller('v1/shards')
export class ShardsController {
  @Get()
  @Operation({
    id: 'listShards',
    summary: 'List the shards, and who holds each',
    access: 'operator',
    reply: listOf('Shard', shard),
  })
  list(@Ctx() { db }: SystemContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageByPosition(
      query,
      ({ limit, offset = 0 }) =>
        db.rows(sql<Row>`
          select shard_id::integer, holder.id as holder_id, coalesce(guilds, 0)::integer as guilds,
            sequence::float8, identified_at
          from shard_leases
          left join shard_checkpoints using (shard_id)
          left join gateway_processes holder on holder.id = holder_id and expires_at > now()
          left join (
            select (guild_id >> 22) % (select greatest(count(*), 1) from shard_leases) as shard_id,
              count(*) as guilds
            from guilds where left_at is null group by 1) as counted using (shard_id)
          order by shard_id limit ${limit} offset ${offset}`),
      (row) => ({
        shard_id: row.shardId,
        holder_id: row.holderId,
        guilds: row.guilds,
        sequence: row.sequence,
        identified_at: row.identifiedAt?.toISOString() ?? null,
      }),
    );
  }
}
