import { Controller, Get, Query } from '@nestjs/common';
import { z } from 'zod';
import { Ctx, GUILD, Operation } from '../http/operation.js';
import { listOf, pageByPosition, type PageQuery, pageQuery } from '../http/paging.js';
import type { GuildContext } from '../tenancy/context.js';
import { timestamp } from '../values/text.js';
import { ProblemsService, problemText } from './problems.service.js';

const problemList = listOf(
  'GuildProblem',
  z.object({
    code: z.string(),
    message: z.string(),
    fix: z.string(),
    occurrences: z.int(),
    first_seen_at: timestamp,
    last_seen_at: timestamp,
  }),
);

@Controller(GUILD)
export class ProblemsController {
  constructor(private readonly problems: ProblemsService) {}

  @Get('problems')
  @Operation({
    id: 'listProblems',
    summary: 'List failed deliveries, each with its fix',
    access: 'read',
    reply: problemList,
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageByPosition(
      query,
      (slice) => this.problems.list(ctx, slice),
      (problem) => ({
        code: problem.code,
        message: problemText(problem),
        fix: problem.fix,
        occurrences: problem.occurrences,
        first_seen_at: problem.firstSeenAt.toISOString(),
        last_seen_at: problem.lastSeenAt.toISOString(),
      }),
    );
  }
}
