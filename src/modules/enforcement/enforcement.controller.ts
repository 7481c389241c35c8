import { Body, Controller, Post } from '@nestjs/common';
import {
  Ctx,
  emptyBody,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  Operation,
} from '../../platform/index.js';
import { scanResult } from './enforcement.views.js';
import { scanUnavailable, TagScan } from './tag-scan.js';

@Controller(`${GUILD}/rewards/tag-scans`)
export class EnforcementController {
  constructor(private readonly tagScan: TagScan) {}

  @Post()
  @Operation({
    id: 'runTagScan',
    summary: 'Scan for the server tag now',
    ownTransactions: true,
    limit: GUILD_LIMITS.bulkChanges,
    description: 'The setting `tag_scan` of `enforcement` switches the scan on and off.',
    access: 'write',
    forAdministrators: true,
    reply: scanResult.meta({ id: 'TagScan' }),
    refusals: [scanUnavailable],
  })
  scan(@Ctx() ctx: GuildContext, @Body({ schema: emptyBody }) _body: object) {
    return this.tagScan.scan(ctx);
  }
}
