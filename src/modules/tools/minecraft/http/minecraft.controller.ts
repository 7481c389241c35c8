import { Body, Controller, Get, Post } from '@nestjs/common';
import { Ctx, emptyBody, GUILD, type GuildContext, Operation } from '../../../../platform/index.js';
import { bulletinOff, BulletinsService } from '../bulletins.service.js';
import {
  bulletinSchema,
  presentBulletin,
  presentStatus,
  statusSchema,
} from './minecraft.schemas.js';
import { serverNotSet, ServerStatusService } from '../server-status.service.js';

@Controller(`${GUILD}/minecraft`)
export class MinecraftController {
  constructor(
    private readonly servers: ServerStatusService,
    private readonly bulletins: BulletinsService,
  ) {}

  @Get('status')
  @Operation({
    id: 'getMinecraftStatus',
    summary: "Ping the guild's Minecraft server",
    access: 'read',
    reply: statusSchema,
    refusals: [serverNotSet],
  })
  async status(@Ctx() ctx: GuildContext) {
    return presentStatus(await this.servers.status(ctx));
  }

  @Get('bulletin')
  @Operation({
    id: 'getMinecraftBulletin',
    summary: 'Read where the bulletin is, and what it last saw',
    description: 'It is set up, moved and removed through `settings/minecraft`.',
    access: 'read',
    reply: bulletinSchema,
  })
  async bulletin(@Ctx() ctx: GuildContext) {
    return presentBulletin(await this.bulletins.find(ctx));
  }

  @Post('bulletin/refreshes')
  @Operation({
    id: 'refreshMinecraftBulletin',
    summary: 'Refresh the bulletin ahead of its interval',
    description: 'The reply is the bulletin as it stands before the refresh.',
    access: 'write',
    status: 202,
    reply: bulletinSchema,
    refusals: [bulletinOff],
  })
  async refresh(@Ctx() ctx: GuildContext, @Body({ schema: emptyBody }) _body: object) {
    await this.bulletins.refreshNow(ctx);
    return presentBulletin(await this.bulletins.find(ctx));
  }
}
