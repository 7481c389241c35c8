import { Body, Controller, Post } from '@nestjs/common';
import {
  Ctx,
  emptyBody,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  Operation,
} from '../../../platform/index.js';
import { scanResult } from './discord/server-tag.views.js';
import { scanUnavailable, TagScanService } from './tag-scan.service.js';

@Controller(`${GUILD}/rewards/tag-scans`)
export class ServerTagController {
  constructor(private readonly tagScan: TagScanService) {}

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
