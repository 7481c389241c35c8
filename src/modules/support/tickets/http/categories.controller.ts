import { Body, Controller, Delete, Get, Param, Patch, Post, Put, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageByPosition,
  pageQuery,
} from '../../../../platform/index.js';
import { TicketCategoriesService } from '../ticket-categories.service.js';
import { categoryExists, tooManyCategories } from '../tickets.errors.js';
import { supportPanel } from '../ticket-jobs.js';
import {
  panelBody,
  type PanelBody,
  PanelPlacementService,
  placedPanelSchema,
} from '../../../core/guilds/index.js';
import {
  categoryBody,
  categoryFields,
  categorySchema,
  type CategoryTerms,
  presentCategory,
} from './tickets.schemas.js';

const categoryQuery = pageQuery.extend({ include_archived: z.stringbool().default(false) });
const categoryPatch = z.strictObject(categoryFields).partial();

@Controller(GUILD)
export class CategoriesController {
  constructor(
    private readonly categories: TicketCategoriesService,
    private readonly placement: PanelPlacementService,
  ) {}

  @Get('ticket-categories')
  @Operation({
    id: 'listTicketCategories',
    summary: "List ticket categories in the panel's order",
    access: 'read',
    evenWhenOff: true,
    reply: listOf('TicketCategory', categorySchema),
  })
  list(
    @Ctx() ctx: GuildContext,
    @Query({ schema: categoryQuery }) query: z.infer<typeof categoryQuery>,
  ) {
    return pageByPosition(
      query,
      (slice) => this.categories.list(ctx, query.include_archived, slice),
      presentCategory,
    );
  }

  @Post('ticket-categories')
  @Operation({
    id: 'createTicketCategory',
    summary: 'Add a ticket category',
    access: 'write',
    status: 201,
    reply: categorySchema,
    refusals: [categoryExists, tooManyCategories],
  })
  async create(@Ctx() ctx: GuildContext, @Body({ schema: categoryBody }) body: CategoryTerms) {
    return presentCategory(await this.categories.create(ctx, body));
  }

  @Patch('ticket-categories/:category_id')
  @Operation({
    id: 'updateTicketCategory',
    summary: 'Change a ticket category',
    access: 'write',
    reply: categorySchema,
    refusals: [notFound, categoryExists],
  })
  async update(
    @Ctx() ctx: GuildContext,
    @Param('category_id', { schema: id }) categoryId: string,
    @Body({ schema: categoryPatch }) body: z.infer<typeof categoryPatch>,
  ) {
    return presentCategory(await this.categories.update(ctx, categoryId, body));
  }

  @Delete('ticket-categories/:category_id')
  @Operation({
    id: 'archiveTicketCategory',
    summary: 'Archive a ticket category, and keep its tickets',
    access: 'write',
    status: 204,
    refusals: [notFound],
  })
  async archive(
    @Ctx() ctx: GuildContext,
    @Param('category_id', { schema: id }) categoryId: string,
  ) {
    await this.categories.archive(ctx, categoryId);
  }

  @Put('ticket-panel')
  @Operation({
    id: 'placeTicketPanel',
    summary: 'Post the ticket panel, and delete the earlier one',
    access: 'write',
    reply: placedPanelSchema,
  })
  async place(@Ctx() ctx: GuildContext, @Body({ schema: panelBody }) body: PanelBody) {
    await this.placement.place(ctx, supportPanel, body.channel_id);
    return body;
  }
}
