import { Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import { NO_GUILD } from '../database/tables.js';
import { notFound } from '../errors.js';
import { Ctx, Operation } from '../http/operation.js';
import { listOf, pageById, type PageQuery, pageQuery } from '../http/paging.js';
import type { SystemContext } from '../tenancy/context.js';
import { id } from '../values/ids.js';
import { timestamp } from '../values/text.js';
import { JobReviewService } from './job-review.service.js';

const queue = z.object({
  name: z.string(),
  due: z.int().meta({ description: 'Waiting for a worker.' }),
  running: z.int(),
  retrying: z.int().meta({ description: 'Waiting for their next attempt.' }),
  scheduled: z.int().meta({ description: 'Due later.' }),
  parked: z.int().meta({ description: "Waiting for a server's admin, or for a block to end." }),
  failed: z.int(),
  oldest_due_at: timestamp.nullable(),
});

const failedJob = z.object({
  id,
  guild_id: id.nullable(),
  job: z.string(),
  queue: z.string(),
  attempts: z.int(),
  error: z.string().nullable(),
  failed_at: timestamp,
});

@Controller('v1')
export class JobsController {
  constructor(private readonly review: JobReviewService) {}

  @Get('queues')
  @Operation({
    id: 'listQueues',
    summary: 'List the queues that hold jobs',
    access: 'operator',
    reply: listOf('Queue', queue),
  })
  async queues(@Ctx() ctx: SystemContext) {
    const data = (await this.review.queues(ctx)).map(({ oldestDueAt, ...counts }) => ({
      ...counts,
      oldest_due_at: oldestDueAt?.toISOString() ?? null,
    }));
    return { data, next_cursor: null };
  }

  @Get('failed-jobs')
  @Operation({
    id: 'listFailedJobs',
    summary: 'List the jobs that have used up their attempts',
    access: 'operator',
    reply: listOf('FailedJob', failedJob),
  })
  failed(@Ctx() ctx: SystemContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(
      query,
      (slice) => this.review.failed(ctx, slice),
      (row) => ({
        id: row.id,
        guild_id: row.guildId === NO_GUILD ? null : row.guildId,
        job: row.job,
        queue: row.queue,
        attempts: row.attempts,
        error: row.lastError ?? null,
        failed_at: row.dueAt.toISOString(),
      }),
    );
  }

  @Post('failed-jobs/:job_id/retry')
  @Operation({
    id: 'retryFailedJob',
    summary: 'Run a failed job again',
    access: 'operator',
    status: 204,
    refusals: [notFound],
  })
  retry(@Ctx() ctx: SystemContext, @Param('job_id', { schema: id }) jobId: string) {
    return this.review.retry(ctx, jobId);
  }

  @Delete('failed-jobs/:job_id')
  @Operation({
    id: 'discardFailedJob',
    summary: 'Give up on a failed job',
    access: 'operator',
    status: 204,
    refusals: [notFound],
  })
  discard(@Ctx() ctx: SystemContext, @Param('job_id', { schema: id }) jobId: string) {
    return this.review.discard(ctx, jobId);
  }
}
