import { Controller, Get, Query } from '@nestjs/common';
import { z } from 'zod';
import { Ctx, GUILD, Operation } from '../http/operation.js';
import { listOf, pageById, type PageQuery, pageQuery } from '../http/paging.js';
import { actorSchema } from '../http/schemas.js';
import type { GuildContext } from '../tenancy/context.js';
import { id } from '../values/ids.js';
import { timestamp } from '../values/text.js';
import { AuditTrailService } from './audit-trail.service.js';

const auditList = listOf(
  'AuditEntry',
  z.object({
    id,
    action: z.string().meta({ examples: ['settings.updated'] }),
    actor: actorSchema,
    details: z.record(z.string(), z.unknown()),
    created_at: timestamp,
  }),
);

@Controller(GUILD)
export class AuditController {
  constructor(private readonly audit: AuditTrailService) {}

  @Get('audit-entries')
  @Operation({
    id: 'listAuditEntries',
    summary: 'List who changed what, newest first',
    access: 'read',
    reply: auditList,
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(
      query,
      (slice) => this.audit.list(ctx, slice),
      (entry) => ({
        id: entry.id,
        action: entry.action,
        actor: { type: entry.actorType, id: entry.actorId ?? null },
        details: entry.details,
        created_at: entry.createdAt.toISOString(),
      }),
    );
  }
}
