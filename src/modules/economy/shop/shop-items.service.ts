import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  containing,
  defineRefusal,
  type GuildContext,
  inTransaction,
  needToAssign,
  newId,
  notFound,
  On,
  PanelsService,
  ProblemsService,
  type Slice,
  stillInUse,
  WarningsService,
  withChanges,
} from '../../../platform/index.js';
import { GuildDirectoryService, RankService } from '../../core/guilds/index.js';
import { Item } from './shop.entities.js';
import { shopPanel } from './shop.feature.js';
import { presentItem } from './http/shop.schemas.js';

const MAX_ITEMS = 500;
export const MAX_STOCK = 1_000_000;

export const tooManyItems = defineRefusal('too_many_items', 'conflict', 'The shop is full');

export type ItemTerms = Omit<Item, 'guildId' | 'id'>;

export interface ItemFilter {
  readonly isEnabled?: true;
  readonly named?: string;
}

@Injectable()
export class ShopItemsService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly panels: PanelsService,
    private readonly problems: ProblemsService,
    private readonly warnings: WarningsService,
    private readonly audit: AuditTrailService,
    private readonly rank: RankService,
  ) {}

  add(ctx: GuildContext, terms: ItemTerms): Promise<Item> {
    return inTransaction(ctx, async (tx) => {
      await this.checkRoles(tx, terms);
      if ((await this.count(tx, {})) >= MAX_ITEMS)
        throw tooManyItems(`A shop may have ${MAX_ITEMS} items at most.`);
      const item = { ...terms, guildId: tx.guildId, id: newId() };
      await tx.db.em.insert(Item, item);
      return this.changed(tx, 'shop_item.added', item);
    });
  }

  edit(ctx: GuildContext, id: string, changes: Partial<ItemTerms>): Promise<Item> {
    return inTransaction(ctx, async (tx) => {
      const item = withChanges(await this.lock(tx, id), changes);
      // Also a role that stays: a lower price or fresh stock would hand it out just as well.
      if (!onlyHides(changes))
        await this.checkRoles(tx, { ...changes, grantedRoleId: item.grantedRoleId });
      await tx.db.em.nativeUpdate(Item, { guildId: tx.guildId, id }, item);
      return this.changed(tx, 'shop_item.updated', item);
    });
  }

  /** Members keep what they have bought of it. */
  remove(ctx: GuildContext, id: string): Promise<Item> {
    return inTransaction(ctx, async (tx) => {
      const item = await this.lock(tx, id);
      await tx.db.em.nativeDelete(Item, { guildId: tx.guildId, id });
      return this.changed(tx, 'shop_item.deleted', item);
    });
  }

  async find({ db, guildId }: GuildContext, id: string, lockMode?: LockMode): Promise<Item> {
    const item = await db.em.findOne(Item, { guildId, id }, { lockMode });
    if (!item) throw notFound('There is no such item in the shop.');
    return item;
  }

  lock(tx: GuildContext, id: string): Promise<Item> {
    return this.find(tx, id, LockMode.PESSIMISTIC_WRITE);
  }

  /** The cheapest first. */
  list(ctx: GuildContext, { limit, offset }: Slice, filter: ItemFilter = {}): Promise<Item[]> {
    return ctx.db.em.find(Item, matching(ctx, filter), {
      orderBy: { price: 'asc', id: 'asc' },
      limit,
      offset,
    });
  }

  count(ctx: GuildContext, filter: ItemFilter): Promise<number> {
    return ctx.db.em.count(Item, matching(ctx, filter));
  }

  /** Counts one out of a limited stock, or back in. */
  async moveStock(tx: GuildContext, id: string, by: 1 | -1): Promise<void> {
    const isLimited = await tx.db.run(sql`
      update shop_items set stock = stock + ${by}
      where guild_id = ${tx.guildId} and id = ${id} and stock is not null`);
    if (isLimited) await this.panels.refresh(tx, shopPanel);
  }

  @On(stillInUse)
  async sells({ db, guildId }: GuildContext, roleId: string): Promise<boolean> {
    return (await db.em.count(Item, { guildId, grantedRoleId: roleId })) > 0;
  }

  private async checkRoles(
    tx: GuildContext,
    { grantedRoleId, requiredRoleId }: Partial<ItemTerms>,
  ): Promise<void> {
    if (grantedRoleId) {
      await this.rank.assertGivable(tx, grantedRoleId, 'granted_role_id');
      await this.warnings.check(tx, needToAssign(grantedRoleId), 'A shop item cannot be bought.');
    }
    if (requiredRoleId) await this.directory.assertRole(tx, requiredRoleId, 'required_role_id');
  }

  private async changed(tx: GuildContext, action: string, item: Item): Promise<Item> {
    await this.audit.record(tx, action, { item: presentItem(item) });
    await this.panels.refresh(tx, shopPanel);
    await this.problems.reconsider(tx);
    return item;
  }
}

function onlyHides(changes: Partial<ItemTerms>): boolean {
  return changes.isEnabled === false && Object.keys(withChanges({}, changes)).length === 1;
}

function matching({ guildId }: GuildContext, { isEnabled, named }: ItemFilter) {
  return {
    guildId,
    ...(isEnabled && { isEnabled }),
    ...(named && { name: { $ilike: containing(named) } }),
  };
}
