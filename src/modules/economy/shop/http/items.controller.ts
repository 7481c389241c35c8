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
  type PageQuery,
  pointsAmount,
  text,
  warningsField,
  withWarnings,
} from '../../../../platform/index.js';
import { ShopItemsService, MAX_STOCK, tooManyItems } from '../shop-items.service.js';
import { redeemPanel, shopPanel } from '../shop.feature.js';
import {
  MAX_PRODUCT_DESCRIPTION,
  MAX_PRODUCT_NAME,
  MAX_WEEKLY_LIMIT,
} from '../../purchases/index.js';
import {
  panelBody,
  type PanelBody,
  PanelPlacementService,
  placedPanelSchema,
} from '../../../core/guilds/index.js';
import { itemSchema, presentItem } from './shop.schemas.js';

const itemBody = z.strictObject({
  name: text(MAX_PRODUCT_NAME),
  description: text(MAX_PRODUCT_DESCRIPTION).nullish(),
  price: pointsAmount,
  stock: z
    .int()
    .min(0)
    .max(MAX_STOCK)
    .nullish()
    .meta({ description: 'Null is no limit, and 0 is sold out.' }),
  weekly_limit: z.int().min(1).max(MAX_WEEKLY_LIMIT).nullish(),
  granted_role_id: id.nullish(),
  required_role_id: id.nullish(),
  enabled: z.boolean().optional(),
  warnings: warningsField,
});
const editBody = itemBody.partial().extend({
  id: id.optional().meta({ description: 'Ignored, so that an item can be sent back as it came.' }),
});
const savedItem = itemSchema.extend({ warnings: warningsField }).meta({ id: 'SavedShopItem' });

function changesOf(body: z.infer<typeof editBody>) {
  return {
    name: body.name,
    description: body.description,
    price: body.price,
    stock: body.stock,
    weeklyLimit: body.weekly_limit,
    grantedRoleId: body.granted_role_id,
    requiredRoleId: body.required_role_id,
    isEnabled: body.enabled,
  };
}

@Controller(`${GUILD}/shop`)
export class ItemsController {
  constructor(
    private readonly items: ShopItemsService,
    private readonly placement: PanelPlacementService,
  ) {}

  @Post('items')
  @Operation({
    id: 'createShopItem',
    summary: 'Put an item in the shop',
    access: 'write',
    status: 201,
    reply: savedItem,
    refusals: [tooManyItems],
  })
  async add(@Ctx() ctx: GuildContext, @Body({ schema: itemBody }) body: z.infer<typeof itemBody>) {
    const { name, price, enabled: isEnabled = true } = body;
    const item = await this.items.add(ctx, { ...changesOf(body), name, price, isEnabled });
    return withWarnings(ctx, presentItem(item));
  }

  @Get('items')
  @Operation({
    id: 'listShopItems',
    summary: 'List the items, cheapest first',
    access: 'read',
    reply: listOf('ShopItem', itemSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageByPosition(query, (slice) => this.items.list(ctx, slice), presentItem);
  }

  @Get('items/:item_id')
  @Operation({
    id: 'getShopItem',
    summary: 'Read an item',
    access: 'read',
    reply: itemSchema,
    refusals: [notFound],
  })
  async find(@Ctx() ctx: GuildContext, @Param('item_id', { schema: id }) itemId: string) {
    return presentItem(await this.items.find(ctx, itemId));
  }

  @Patch('items/:item_id')
  @Operation({
    id: 'updateShopItem',
    summary: 'Change an item',
    access: 'write',
    reply: savedItem,
    refusals: [notFound],
  })
  async edit(
    @Ctx() ctx: GuildContext,
    @Param('item_id', { schema: id }) itemId: string,
    @Body({ schema: editBody }) body: z.infer<typeof editBody>,
  ) {
    return withWarnings(ctx, presentItem(await this.items.edit(ctx, itemId, changesOf(body))));
  }

  @Delete('items/:item_id')
  @Operation({
    id: 'deleteShopItem',
    summary: 'Delete an item. Members keep what they bought',
    access: 'write',
    status: 204,
    refusals: [notFound],
  })
  async remove(@Ctx() ctx: GuildContext, @Param('item_id', { schema: id }) itemId: string) {
    await this.items.remove(ctx, itemId);
  }

  @Put('panel')
  @Operation({
    id: 'placeShopPanel',
    summary: "Post or move the shop's panel",
    access: 'write',
    reply: placedPanelSchema,
  })
  async panel(@Ctx() ctx: GuildContext, @Body({ schema: panelBody }) body: PanelBody) {
    await this.placement.place(ctx, shopPanel, body.channel_id);
    return body;
  }

  @Put('redeem-panel')
  @Operation({
    id: 'placeRedeemPanel',
    summary: 'Post or move the panel for redeeming',
    access: 'write',
    reply: placedPanelSchema,
  })
  async redeemPanel(@Ctx() ctx: GuildContext, @Body({ schema: panelBody }) body: PanelBody) {
    await this.placement.place(ctx, redeemPanel, body.channel_id);
    return body;
  }
}
