import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  listOf,
  Operation,
  pageById,
  pageQuery,
} from '../../../../platform/index.js';
import { walletRestricted } from '../../../core/voltage-bans/index.js';
import { InventoriesService, MAX_REDEEMED, notInInventory } from '../inventories.service.js';
import { ShopPurchasesService, roleHeld, roleNotGrantable } from '../shop-purchases.service.js';
import { PURCHASE_STATUSES } from '../shop.entities.js';
import { expectedPrice, PURCHASE_REFUSALS } from '../../purchases/index.js';
import { ParticipantsService, roleRequired } from '../../../core/guilds/index.js';
import { presentPurchase, purchaseSchema, redemptionSchema } from './shop.schemas.js';

const purchaseBody = z.strictObject({ user_id: id, item_id: id, expected_price: expectedPrice });
const purchaseQuery = pageQuery.extend({
  user_id: id.optional(),
  status: z.enum(PURCHASE_STATUSES).optional(),
});
const redemptionBody = z.strictObject({
  user_id: id,
  purchase_ids: z.array(id).min(1).max(MAX_REDEEMED),
  channel_id: id
    .optional()
    .meta({ description: 'Where to announce it, if no notice channel is set.' }),
});

@Controller(`${GUILD}/shop`)
export class PurchasesController {
  constructor(
    private readonly purchases: ShopPurchasesService,
    private readonly inventories: InventoriesService,
    private readonly participants: ParticipantsService,
  ) {}

  @Post('purchases')
  @Operation({
    id: 'buyShopItem',
    summary: 'Buy an item for a member, with their points',
    access: 'write',
    status: 201,
    reply: purchaseSchema,
    refusals: [...PURCHASE_REFUSALS, roleRequired, roleHeld, roleNotGrantable],
  })
  async buy(
    @Ctx() ctx: GuildContext,
    @Body({ schema: purchaseBody }) body: z.infer<typeof purchaseBody>,
  ) {
    const who = await this.participants.find(ctx, body.user_id);
    return presentPurchase(
      await this.purchases.buy(ctx, who, { itemId: body.item_id, shownPrice: body.expected_price }),
    );
  }

  @Get('purchases')
  @Operation({
    id: 'listShopPurchases',
    summary: 'List purchases, newest first',
    description: "With `user_id` and `status=owned`, this is a member's inventory.",
    access: 'read',
    reply: listOf('ShopPurchase', purchaseSchema),
  })
  list(
    @Ctx() ctx: GuildContext,
    @Query({ schema: purchaseQuery }) query: z.infer<typeof purchaseQuery>,
  ) {
    const filter = { userId: query.user_id, status: query.status };
    return pageById(query, (slice) => this.purchases.list(ctx, slice, filter), presentPurchase);
  }

  @Post('redemptions')
  @Operation({
    id: 'redeemShopItems',
    summary: "Redeem items of a member's inventory",
    access: 'write',
    status: 201,
    reply: redemptionSchema,
    refusals: [notInInventory, walletRestricted],
  })
  async redeem(
    @Ctx() ctx: GuildContext,
    @Body({ schema: redemptionBody }) body: z.infer<typeof redemptionBody>,
  ) {
    const redeemed = await this.inventories.redeem(
      ctx,
      body.user_id,
      body.purchase_ids,
      body.channel_id,
    );
    return { user_id: body.user_id, purchases: redeemed.map(presentPurchase) };
  }
}
