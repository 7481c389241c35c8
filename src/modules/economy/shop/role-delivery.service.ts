import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Blocked,
  Clock,
  defineJob,
  EventsService,
  type GuildContext,
  Handles,
  id,
  inTransaction,
  memberErasing,
  MessengerService,
  On,
  OutboxService,
  ProblemsService,
  SettingsService,
} from '../../../platform/index.js';
import {
  GIVE_NOW_LANE,
  type Grant,
  RoleGrantsService,
  rolesRemovedByHand,
} from '../../core/guilds/index.js';
import { type Account, ISSUER, LedgerService, wallet } from '../../core/ledger/index.js';
import { refundNotice } from './discord/shop.views.js';
import { ShopItemsService } from './shop-items.service.js';
import { Item, Purchase, type PurchaseStatus } from './shop.entities.js';
import { shopFeature } from './shop.feature.js';
import { itemPurchased, presentPurchase, purchaseRefunded } from './http/shop.schemas.js';

const payload = z.object({ purchaseId: id, channelId: id.optional() });

/** Tried until Discord answers, since the price waits in escrow. */
const deliverRole = defineJob({
  name: 'shop.deliver_role',
  title: 'Giving a bought role',
  payload,
  maxAttempts: Infinity,
});

function sourceOf({ roleId }: Grant): string {
  return `shop:${roleId}`;
}

/** Gives a bought role. The shop gets its price only then; a refusal by Discord refunds it. */
@Injectable()
export class RoleDeliveryService {
  constructor(
    private readonly items: ShopItemsService,
    private readonly ledger: LedgerService,
    private readonly grants: RoleGrantsService,
    private readonly outbox: OutboxService,
    private readonly messenger: MessengerService,
    private readonly settings: SettingsService,
    private readonly problems: ProblemsService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  request(tx: GuildContext, purchaseId: string, channelId: string | undefined): Promise<void> {
    return this.outbox.add(tx, deliverRole, { purchaseId, channelId }, { lane: GIVE_NOW_LANE });
  }

  /** Such a role comes back after a rejoin, so there is no need to buy it again. */
  isBought(ctx: GuildContext, grant: Grant): Promise<boolean> {
    return this.grants.isHeldOrOwed(ctx, sourceOf(grant), grant);
  }

  /** Otherwise leaving and coming back would undo what a moderator did. */
  @On(rolesRemovedByHand)
  async withdraw(tx: GuildContext, grants: readonly Grant[]): Promise<void> {
    for (const [source, own] of Map.groupBy(grants, sourceOf)) {
      const userIds = own.map(({ userId }) => userId);
      await this.grants.replace(tx, source, [], userIds);
    }
  }

  @Handles(deliverRole)
  async deliver(
    ctx: GuildContext,
    { purchaseId: id, channelId }: z.infer<typeof payload>,
  ): Promise<void> {
    const purchase = await ctx.db.em.findOne(Purchase, {
      guildId: ctx.guildId,
      id,
      status: 'pending',
    });
    if (!purchase?.grantedRoleId) return;
    const grant = { userId: purchase.userId, roleId: purchase.grantedRoleId };
    const isGiven = await this.give(ctx, grant);

    await inTransaction(ctx, async (tx) => {
      if (!isGiven) {
        await this.refund(tx, purchase, channelId);
        return this.withdraw(tx, [grant]);
      }
      if (!(await settle(tx, purchase, { status: 'owned' }))) return;
      await this.release(tx, purchase, ISSUER, 'shop_purchase');
      await this.events.publish(tx, itemPurchased, {
        purchase: presentPurchase({ ...purchase, status: 'owned' }),
      });
    });
  }

  /** Their purchases are about to be deleted, which would strand what these hold. */
  @On(memberErasing)
  async forfeit(tx: GuildContext, userId: string): Promise<void> {
    for (const purchase of await tx.db.em.find(Purchase, {
      guildId: tx.guildId,
      userId,
      status: 'pending',
    }))
      if (await settle(tx, purchase, { status: 'owned' }))
        await this.release(tx, purchase, ISSUER, 'erasure');
  }

  private async give(ctx: GuildContext, grant: Grant): Promise<boolean> {
    try {
      return await this.grants.giveNow(ctx, sourceOf(grant), grant);
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      await this.problems.raise(ctx, error.obstacle, 'A purchase was refunded.');
      return false;
    }
  }

  private async refund(
    tx: GuildContext,
    pending: Purchase,
    askedInId: string | undefined,
  ): Promise<void> {
    const outcome = { status: 'refunded', closedAt: this.clock.now() } as const;
    if (!(await settle(tx, pending, outcome))) return;
    // A purchase locks the item, then the wallet, then the panel's job. So must this.
    await tx.db.em.findOne(
      Item,
      { guildId: tx.guildId, id: pending.itemId },
      { lockMode: LockMode.PESSIMISTIC_WRITE },
    );
    await this.release(tx, pending, wallet(pending.userId), 'shop_refund');
    await this.events.publish(tx, purchaseRefunded, {
      purchase: presentPurchase({ ...pending, ...outcome }),
    });
    await this.items.moveStock(tx, pending.itemId, 1);

    const channelId = (await this.settings.get(tx, shopFeature)).notice_channel_id ?? askedInId;
    if (channelId)
      await this.messenger.post(tx, channelId, refundNotice(pending), {
        what: 'The notice of a refund',
      });
  }

  private async release(
    tx: GuildContext,
    { id, price, itemName }: Purchase,
    to: Account,
    kind: string,
  ): Promise<void> {
    await this.ledger.release(tx, { key: `purchase:${id}:release`, kind, reason: itemName }, id, [
      { account: to, amount: price },
    ]);
  }
}

/** False if it is no longer pending. */
async function settle(
  { db }: GuildContext,
  { guildId, id }: Purchase,
  outcome: { status: PurchaseStatus; closedAt?: Date },
): Promise<boolean> {
  return (await db.em.nativeUpdate(Purchase, { guildId, id, status: 'pending' }, outcome)) > 0;
}
