import { Body, Controller, Delete, Get, Param, Put, Query, StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  invalidRequest,
  Operation,
  timestamp,
} from '../../../../platform/index.js';
import { ErasuresService } from '../erasures.service.js';
import { DataExportsService } from '../data-exports.service.js';
import { OptOutsService } from '../opt-outs.service.js';

const memberExport = z
  .object({
    guild_id: id,
    user_id: id,
    exported_at: timestamp,
    tables: z
      .record(z.string(), z.array(z.record(z.string(), z.unknown())))
      .meta({ description: 'Rows as they are stored. Tables and columns may change.' }),
  })
  .meta({ id: 'MemberExport' });

const erasure = z
  .object({ kept: z.array(z.object({ table: z.string(), reason: z.string() })) })
  .meta({ id: 'Erasure', description: 'Everything is erased but what `kept` names.' });

const trackingBody = z.strictObject({ tracked: z.boolean() });
const tracking = z.object({ user_id: id, tracked: z.boolean() }).meta({ id: 'Tracking' });
const confirmation = z.object({ confirm: id.meta({ description: "The server's id, once more." }) });

@Controller(`${GUILD}/privacy`)
export class PrivacyController {
  constructor(
    private readonly exports: DataExportsService,
    private readonly erasures: ErasuresService,
    private readonly optOuts: OptOutsService,
  ) {}

  @Get('members/:user_id/data')
  @Operation({
    id: 'exportMemberData',
    summary: 'Export everything that is stored about a member',
    access: 'read',
    forAdministrators: true,
    reply: memberExport,
  })
  async exportMember(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    return memberExport.parse(JSON.parse(await this.exports.member(ctx, userId)));
  }

  @Delete('members/:user_id/data')
  @Operation({
    id: 'eraseMemberData',
    summary: "Erase a member's data",
    description:
      'Their points are forfeited. No limit is reset, and no sanction or debt ends: `kept` names what stays.',
    access: 'write',
    forAdministrators: true,
    reply: erasure,
  })
  async eraseMember(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    return { kept: await this.erasures.member(ctx, userId) };
  }

  @Get('members/:user_id/tracking')
  @Operation({
    id: 'getTracking',
    summary: "Tell whether a member's activity is recorded",
    access: 'read',
    reply: tracking,
  })
  async getTracking(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    return { user_id: userId, tracked: await this.optOuts.isTracked(ctx, userId) };
  }

  @Put('members/:user_id/tracking')
  @Operation({
    id: 'setTracking',
    summary: 'Opt a member out of tracking, or back in',
    access: 'write',
    reply: tracking,
  })
  async setTracking(
    @Ctx() ctx: GuildContext,
    @Param('user_id', { schema: id }) userId: string,
    @Body({ schema: trackingBody }) { tracked }: z.infer<typeof trackingBody>,
  ) {
    await this.optOuts.set(ctx, userId, tracked);
    return { user_id: userId, tracked };
  }

  @Get('data')
  @Operation({
    id: 'exportGuildData',
    summary: "Export all of the server's data as gzipped JSON",
    access: 'read',
    scope: '*',
    produces: 'application/gzip',
  })
  async exportGuild(@Ctx() ctx: GuildContext) {
    const { stream, length } = await this.exports.download(ctx);
    return new StreamableFile(stream, {
      length,
      type: 'application/gzip',
      disposition: `attachment; filename="server-${ctx.guildId}.json.gz"`,
    });
  }

  @Delete('data')
  @Operation({
    id: 'eraseGuildData',
    summary: "Erase all of the server's data",
    description: 'This includes its ledger, its settings and its API keys, and cannot be undone.',
    access: 'write',
    scope: '*',
    reply: erasure,
  })
  async eraseGuild(
    @Ctx() ctx: GuildContext,
    @Query({ schema: confirmation }) { confirm }: z.infer<typeof confirmation>,
  ) {
    if (confirm !== ctx.guildId) throw invalidRequest("confirm: must be this server's id");
    return { kept: await this.erasures.guild(ctx) };
  }
}
