import { Injectable } from '@nestjs/common';
import {
  defineRefusal,
  EventsService,
  type GuildContext,
  type Hundredths,
  inTransaction,
  isAdminOrHolds,
  needToAssign,
  newestFirst,
  ObstaclesService,
  olderThan,
  type Slice,
} from '../../../platform/index.js';
import {
  GuildDirectoryService,
  holds,
  type Participant,
  ParticipantsService,
  RankService,
} from '../../core/guilds/index.js';
import { type PurchaseRequest, PurchasesService } from '../purchases/index.js';
import { ShopItemsService } from './shop-items.service.js';
import { RoleDeliveryService } from './role-delivery.service.js';
import { type Item, Purchase, type PurchaseStatus } from './shop.entities.js';
import { itemPurchased, presentPurchase } from './http/shop.schemas.js';
import { weeklyPurchases } from './shop-limits.js';

export const roleHeld = defineRefusal('role_already_held', 'conflict', 'You have this role');
export const roleNotGrantable = defineRefusal(
  'role_not_grantable',
  'conflict',
  'This role cannot be given',
);

export interface Order {
  readonly itemId: string;
  readonly shownPrice?: Hundredths | undefined;
  /** Where to say so if it is refunded. */
  readonly channelId?: string | undefined;
}

export interface PurchaseFilter {
  readonly userId?: string | undefined;
  readonly status?: PurchaseStatus | undefined;
}

@Injectable()
export class ShopPurchasesService {
  constructor(
    private readonly items: ShopItemsService,
    private readonly purchases: PurchasesService,
    private readonly delivery: RoleDeliveryService,
    private readonly participants: ParticipantsService,
    private readonly directory: GuildDirectoryService,
    private readonly obstacles: ObstaclesService,
    private readonly events: EventsService,
    private readonly rank: RankService,
  ) {}

  /** The item and its price, if the member could buy it now. */
  async offer(ctx: GuildContext, who: Participant, itemId: string) {
    const product = await this.items.find(ctx, itemId);
    return { product, price: await this.purchases.quote(ctx, this.requestOf(ctx, who, product)) };
  }

  /** Buyers of one item take turns, so its stock and its weekly limit hold. */
  buy(
    ctx: GuildContext,
    who: Participant,
    { itemId, shownPrice, channelId }: Order,
  ): Promise<Purchase> {
    return inTransaction(ctx, async (tx) => {
      const item = await this.items.lock(tx, itemId);
      const { name: itemName, grantedRoleId } = item;
      const paid = await this.purchases.charge(
        tx,
        { ...this.requestOf(tx, who, item), shownPrice },
        { keyPrefix: 'purchase', kind: 'shop_purchase', isHeld: Boolean(grantedRoleId) },
      );
      const status = grantedRoleId ? 'pending' : 'owned';
      const purchase: Purchase = {
        ...paid,
        itemId,
        itemName,
        grantedRoleId,
        status,
        closedAt: null,
      };
      await tx.db.em.insert(Purchase, purchase);
      if (grantedRoleId) await this.delivery.request(tx, paid.id, channelId);
      else await this.events.publish(tx, itemPurchased, { purchase: presentPurchase(purchase) });
      await this.items.moveStock(tx, itemId, -1);
      return purchase;
    });
  }

  list(
    { db, guildId }: GuildContext,
    slice: Slice,
    { userId, status }: PurchaseFilter,
  ): Promise<Purchase[]> {
    const where = {
      guildId,
      ...(userId && { userId }),
      ...(status && { status }),
      ...olderThan(slice),
    };
    return db.em.find(Purchase, where, newestFirst(slice));
  }

  private requestOf(ctx: GuildContext, who: Participant, item: Item): PurchaseRequest {
    const { userId } = who;
    return {
      product: item,
      userId,
      weeklyLimit: weeklyPurchases,
      countBoughtSince: (from) =>
        ctx.db.em.count(Purchase, {
          guildId: ctx.guildId,
          userId,
          itemId: item.id,
          status: { $ne: 'refunded' },
          createdAt: { $gte: from },
        }),
      checkBuyer: async () => {
        await this.participants.assertHolds(ctx, who, item.requiredRoleId);
        if (!item.grantedRoleId) return;
        await this.checkRank(ctx, item.grantedRoleId);
        await this.checkRole(ctx, who, item.grantedRoleId);
      },
    };
  }

  /** A member pays with what they have earned. An admin can credit any price first. */
  private async checkRank(ctx: GuildContext, roleId: string): Promise<void> {
    if (isAdminOrHolds(ctx, []))
      await this.rank.assertGainsNoPower(ctx, [roleId], 'An admin cannot buy more rights.');
  }

  private async checkRole(
    ctx: GuildContext,
    who: Participant,
    grantedRoleId: string,
  ): Promise<void> {
    const { userId } = who;
    // Several items may give one role.
    await ctx.db.lock(`shop_role:${ctx.guildId}:${userId}`);
    const underWay = await ctx.db.em.count(Purchase, {
      guildId: ctx.guildId,
      userId,
      grantedRoleId,
      status: 'pending',
    });
    if (
      holds(ctx, who, grantedRoleId) ||
      underWay > 0 ||
      (await this.delivery.isBought(ctx, { userId, roleId: grantedRoleId }))
    )
      throw roleHeld('There is no need to buy it again. Nothing was charged.');

    // Asked as the job that delivers would ask, which also heeds Discord's past refusals.
    const need = needToAssign(grantedRoleId);
    const obstacle = await this.obstacles.find({ ...ctx, urgency: 'waiting' }, need);
    if (obstacle) {
      const cause = `${obstacle.message} ${obstacle.fix}`;
      throw roleNotGrantable(`Nothing was charged. Tell an admin: ${cause}`);
    }
    if ((await this.directory.member(ctx, userId))?.isPending)
      throw roleNotGrantable("Nothing was charged. Accept the server's rules first.");
  }
}
