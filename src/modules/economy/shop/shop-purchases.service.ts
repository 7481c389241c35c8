import { Injectable } from '@nestjs/common';
import {
  Clock,
  defineRefusal,
  EventsService,
  type GuildContext,
  type Hundredths,
  inTransaction,
  isAdminOrHolds,
  needToAssign,
  newestFirst,
  newId,
  ObstaclesService,
  olderThan,
  type Slice,
  StandingsService,
  UsedLimitsService,
  weekAround,
  zoneOf,
} from '../../../platform/index.js';
import { VoltageBansService } from '../../core/voltage-bans/index.js';
import {
  GuildDirectoryService,
  holds,
  type Participant,
  ParticipantsService,
  RankService,
} from '../../core/guilds/index.js';
import { escrow, ISSUER, LedgerService, move, wallet } from '../../core/ledger/index.js';
import { assertUnderWeeklyLimit, priceToPay } from '../purchases/index.js';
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
    private readonly delivery: RoleDeliveryService,
    private readonly participants: ParticipantsService,
    private readonly directory: GuildDirectoryService,
    private readonly obstacles: ObstaclesService,
    private readonly ledger: LedgerService,
    private readonly bans: VoltageBansService,
    private readonly standings: StandingsService,
    private readonly events: EventsService,
    private readonly clock: Clock,
    private readonly rank: RankService,
    private readonly usedLimits: UsedLimitsService,
  ) {}

  /** The item, if the member could buy it now. Whether they can pay shows when they do. */
  async offer(ctx: GuildContext, who: Participant, itemId: string): Promise<Item> {
    const item = await this.items.find(ctx, itemId);
    await this.check(ctx, who, item);
    return item;
  }

  /** Buyers of one item take turns, so its stock and its weekly limit hold. */
  buy(
    ctx: GuildContext,
    who: Participant,
    { itemId, shownPrice, channelId }: Order,
  ): Promise<Purchase> {
    const { userId } = who;
    return inTransaction(ctx, async (tx) => {
      const item = await this.items.lock(tx, itemId);
      const price = await this.check(tx, who, item, shownPrice);
      const { name: itemName, grantedRoleId } = item;

      const id = newId();
      const cause = { key: `purchase:${id}`, kind: 'shop_purchase', reason: itemName };
      await this.ledger.post(
        tx,
        cause,
        move(wallet(userId), grantedRoleId ? escrow(id) : ISSUER, price),
      );
      const purchase: Purchase = {
        guildId: tx.guildId,
        id,
        itemId,
        itemName,
        userId,
        price,
        grantedRoleId,
        status: grantedRoleId ? 'pending' : 'owned',
        createdAt: this.clock.now(),
        closedAt: null,
      };
      await tx.db.em.insert(Purchase, purchase);
      if (grantedRoleId) await this.delivery.request(tx, id, channelId);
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

  private async check(
    ctx: GuildContext,
    who: Participant,
    item: Item,
    shownPrice?: Hundredths,
  ): Promise<Hundredths> {
    const own = { guildId: ctx.guildId, userId: who.userId };
    await this.bans.assertClear(ctx, who.userId);
    const price = priceToPay(item, shownPrice);
    await this.participants.assertHolds(ctx, who, item.requiredRoleId);
    if (item.grantedRoleId) {
      await this.checkRank(ctx, item.grantedRoleId);
      await this.checkRole(ctx, who, item.grantedRoleId);
    }
    if (item.weeklyLimit) {
      const week = weekAround(this.clock.now(), zoneOf(await this.standings.of(ctx)));
      const bought = await ctx.db.em.count(Purchase, {
        ...own,
        itemId: item.id,
        status: { $ne: 'refunded' },
        createdAt: { $gte: week.from },
      });
      const erased = await this.usedLimits.amount(ctx, weeklyPurchases, who.userId, item.id);
      assertUnderWeeklyLimit(item, bought + erased, week);
    }
    return price;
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
