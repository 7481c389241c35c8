import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  defineRefusal,
  EventsService,
  type GuildContext,
  inTransaction,
  MessengerService,
  SettingsService,
  type Slice,
} from '../../../platform/index.js';
import { VoltageBansService } from '../../core/voltage-bans/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { redemptionNotice } from './discord/shop.views.js';
import { Purchase } from './shop.entities.js';
import { shopFeature } from './shop.feature.js';
import { itemsRedeemed, presentPurchase } from './http/shop.schemas.js';

export const MAX_REDEEMED = 25;

export const notInInventory = defineRefusal('not_in_inventory', 'conflict', 'Not in the inventory');

/** What a member owns of one item. */
export interface Holding {
  readonly itemId: string;
  readonly itemName: string;
  readonly quantity: number;
  readonly oldestPurchaseId: string;
}

@Injectable()
export class InventoriesService {
  constructor(
    private readonly bans: VoltageBansService,
    private readonly directory: GuildDirectoryService,
    private readonly settings: SettingsService,
    private readonly messenger: MessengerService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  holdings(ctx: GuildContext, userId: string, { limit, offset = 0 }: Slice): Promise<Holding[]> {
    return ctx.db.rows(
      sql<Holding>`${holdingsOf(ctx, userId)} order by 2, 1 limit ${limit} offset ${offset}`,
    );
  }

  async count(ctx: GuildContext, userId: string): Promise<number> {
    return (
      await ctx.db.one(
        sql<{
          count: number;
        }>`select count(*)::integer from (${holdingsOf(ctx, userId)}) as holdings`,
      )
    ).count;
  }

  /** Refuses unless the member owns every one. */
  async owned(
    { db, guildId }: GuildContext,
    userId: string,
    ids: readonly string[],
    lockMode?: LockMode.PESSIMISTIC_WRITE,
  ): Promise<Purchase[]> {
    const owned = await db.em.find(
      Purchase,
      { guildId, userId, id: [...ids], status: 'owned' },
      { orderBy: { id: 'asc' }, lockMode },
    );
    if (owned.length !== new Set(ids).size)
      throw notInInventory(
        'One of these has been redeemed already, or was never owned. Nothing was redeemed.',
      );
    return owned;
  }

  /** All or none. It is announced in the notice channel, or else where it was asked for. */
  redeem(
    ctx: GuildContext,
    userId: string,
    ids: readonly string[],
    askedInId?: string,
  ): Promise<Purchase[]> {
    return inTransaction(ctx, async (tx) => {
      if (askedInId) await this.directory.assertPostable(tx, askedInId);
      await this.bans.assertClear(tx, userId);
      const owned = await this.owned(tx, userId, ids, LockMode.PESSIMISTIC_WRITE);
      const outcome = { status: 'redeemed', closedAt: this.clock.now() } as const;
      await tx.db.em.nativeUpdate(Purchase, { guildId: tx.guildId, id: [...ids] }, outcome);

      const redeemed = owned.map((purchase) => ({ ...purchase, ...outcome }));
      await this.events.publish(tx, itemsRedeemed, {
        redemption: { user_id: userId, purchases: redeemed.map(presentPurchase) },
      });
      const channelId = (await this.settings.get(tx, shopFeature)).notice_channel_id ?? askedInId;
      if (channelId)
        await this.messenger.post(tx, channelId, redemptionNotice(userId, redeemed), {
          what: 'The notice of a redeemed item',
          fallbackChannelId: askedInId,
        });
      return redeemed;
    });
  }
}

/** An item that was renamed is held under each name that it was bought by. */
function holdingsOf({ guildId }: GuildContext, userId: string) {
  return sql`
    select item_id, item_name, count(*)::integer as quantity, min(id) as oldest_purchase_id
    from shop_purchases where guild_id = ${guildId} and user_id = ${userId} and status = 'owned'
    group by 1, 2`;
}
