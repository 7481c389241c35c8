import { Controller, Get, Param, Res } from '@nestjs/common';
import { ApiResponse } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  Ctx,
  NOTICE_HEADERS,
  NoticePagesService,
  Operation,
  type SystemContext,
} from '../../../platform/index.js';
import { ClicksService } from './clicks.service.js';
import { LINK_GONE } from './pages.js';
import { isPerson } from './visitors.js';

const redirect = {
  access: 'public',
  status: 302,
  description: 'Previews, prefetches and HEAD requests are redirected too, and never counted.',
} as const;

@Controller()
@ApiResponse({ status: 404, description: 'A page that says that the link leads nowhere.' })
export class AdLinksController {
  constructor(
    private readonly clicks: ClicksService,
    private readonly pages: NoticePagesService,
  ) {}

  @Get('c/:token')
  @Operation({
    ...redirect,
    id: 'followAdLink',
    summary: "Count a click and go to the ad's address",
  })
  click(
    @Ctx() ctx: SystemContext,
    @Param('token') token: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return this.follow(ctx, token, reply);
  }

  @Get('j/:token')
  @Operation({
    ...redirect,
    id: 'followJoinLink',
    summary: "Count a click and go to the ad's invite",
  })
  join(
    @Ctx() ctx: SystemContext,
    @Param('token') token: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return this.follow(ctx, token, reply);
  }

  private async follow(ctx: SystemContext, token: string, reply: FastifyReply): Promise<string> {
    const address = await this.clicks.follow(ctx, token, isPerson(reply.request));
    if (!address) return this.pages.show(reply, LINK_GONE);
    reply.headers({ ...NOTICE_HEADERS, location: address });
    return '';
  }
}
