import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiResponse } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import {
  type Notice,
  NoticePagesService,
  Operation,
  Refusal,
  text,
} from '../../../../platform/index.js';
import { followRequired } from '../raffles.errors.js';
import { FollowsService } from './follows.service.js';

const page = { access: 'public', produces: 'text/html' } as const;
const html = { content: { 'text/html': { schema: { type: 'string' } } } };

const linkQuery = z.object({ token: text(500) });
const callbackQuery = z.object({ state: text(500), code: text(1000).optional() });

/** What a member's browser sees. Neither page spends points: they enter in Discord afterwards. */
@Controller('x')
export class FollowsController {
  constructor(
    private readonly follows: FollowsService,
    private readonly pages: NoticePagesService,
  ) {}

  @Get('link')
  @Operation({ id: 'startFollowCheck', summary: "Go on to X's consent page", ...page, status: 303 })
  @ApiResponse({ status: 409, description: 'The link is out of date.', ...html })
  link(
    @Query({ schema: linkQuery }) { token }: z.infer<typeof linkQuery>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return this.show(reply, () => {
      const url = this.follows.authorizeUrl(token);
      reply.header('location', url);
      return { title: 'One moment', paragraphs: [], actions: [{ label: 'Go on to X', url }] };
    });
  }

  @Get('callback')
  @Operation({ id: 'finishFollowCheck', summary: "The page after X's consent page", ...page })
  @ApiResponse({ status: 409, description: 'The follows were not shown.', ...html })
  @ApiResponse({ status: 502, description: 'X is not answering.', ...html })
  callback(
    @Query({ schema: callbackQuery }) { state, code }: z.infer<typeof callbackQuery>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return this.show(reply, async () => {
      if (!code) throw followRequired('X was not allowed to tell us whom you follow.');
      await this.follows.verify(state, code);
      return {
        title: 'Your follows are confirmed',
        paragraphs: [
          'Go back to Discord and press Enter Raffle again. Nothing has been charged yet.',
        ],
      };
    });
  }

  private async show(reply: FastifyReply, notice: () => Notice | Promise<Notice>): Promise<string> {
    try {
      return this.pages.show(reply, await notice());
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const status = error.type.kind === 'unavailable' ? 502 : 409;
      return this.pages.show(reply, {
        status,
        title: error.type.title,
        paragraphs: [error.message],
      });
    }
  }
}
