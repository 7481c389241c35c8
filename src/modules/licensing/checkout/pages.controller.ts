import { Controller, Get, Param, Res } from '@nestjs/common';
import { ApiResponse } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  Config,
  Ctx,
  NoticePagesService,
  Operation,
  Refusal,
  type SystemContext,
  text,
} from '../../../platform/index.js';
import { providerRefused } from '../licensing.errors.js';
import { Storefront } from './storefront.js';

const page = { access: 'public', produces: 'text/html' } as const;
const html = { content: { 'text/html': { schema: { type: 'string' } } } };

/** What a buyer's browser sees. None of these pages grants anything: only a store's word does. */
@Controller('billing')
export class PagesController {
  constructor(
    private readonly storefront: Storefront,
    private readonly pages: NoticePagesService,
    private readonly config: Config,
  ) {}

  @Get('go/:token')
  @Operation({
    id: 'followBillingLink',
    summary: "Go on to a provider's checkout or portal",
    ...page,
    status: 303,
  })
  @ApiResponse({ status: 410, description: 'The link is out of date.', ...html })
  @ApiResponse({ status: 502, description: 'The provider refused, or is not answering.', ...html })
  async go(
    @Ctx() ctx: SystemContext,
    @Param('token', { schema: text(1000) }) token: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    try {
      const url = await this.storefront.open(ctx, token);
      reply.header('location', url);
      return this.pages.show(reply, {
        title: 'One moment',
        paragraphs: [],
        actions: [{ label: 'Go on', url }],
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      reply.status(error.type.kind === 'unavailable' || error.type === providerRefused ? 502 : 410);
      return this.pages.show(reply, { title: error.type.title, paragraphs: [error.message] });
    }
  }

  @Get('success')
  @Operation({ id: 'showPurchaseSuccess', summary: 'The page after a purchase', ...page })
  success(@Res({ passthrough: true }) reply: FastifyReply) {
    return this.pages.show(reply, {
      title: 'Thank you',
      paragraphs: [
        'Your seat is active as soon as the payment is confirmed. With a card that takes a few seconds, and with a bank debit a few days.',
        'Run /premium status in Discord to see it. To use it in another server, add the bot there and run /premium activate.',
      ],
      actions: [
        { label: 'Add the bot to a server', url: `${this.config.publicUrl}/invite` },
        { label: 'Open the dashboard', url: `${this.config.publicUrl}/servers` },
      ],
    });
  }

  @Get('done')
  @Operation({
    id: 'showBillingReturn',
    summary: 'The page after leaving a checkout or the portal',
    ...page,
  })
  done(@Res({ passthrough: true }) reply: FastifyReply) {
    return this.pages.show(reply, {
      title: 'You can close this page',
      paragraphs: ['Run /premium status in Discord to see your seats.'],
    });
  }
}
