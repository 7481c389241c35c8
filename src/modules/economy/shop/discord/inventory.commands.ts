import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  admitMember,
  arg,
  type ArgsOf,
  Command,
  Component,
  ConfirmationsService,
  Confirmed,
  defineCommand,
  defineConfirmation,
  definePager,
  Draws,
  id,
  type MemberContext,
  type Message,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  parseInput,
  type Reply,
  success,
  type Use,
} from '../../../../platform/index.js';
import { personOf } from '../../../core/guilds/index.js';
import { InventoriesService, MAX_REDEEMED } from '../inventories.service.js';
import { redeemPanel, shopFeature } from '../shop.feature.js';
import {
  inventoryButton,
  inventoryView,
  nameList,
  redeemMenu,
  redeemPanelView,
} from './shop.views.js';

const inventory = defineCommand({
  name: 'inventory',
  description: 'See and redeem what you have bought',
  access: 'member',
  options: { user: option.user('Whose, for admins').optional() },
});

const purchaseIds = z.array(id).min(1).max(MAX_REDEEMED);

const inventoryPages = definePager({
  name: 'inventory',
  access: 'member',
  args: { userId: arg.id },
  pageSize: 20,
});
const redemption = defineConfirmation({
  name: 'shop.redemption',
  access: 'member',
  label: 'Confirm Redemption',
  payload: purchaseIds,
});

@Injectable()
export class InventoryCommands {
  constructor(
    private readonly inventories: InventoriesService,
    private readonly confirmations: ConfirmationsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Draws(redeemPanel)
  draw(): Promise<Message> {
    return Promise.resolve(redeemPanelView());
  }

  @Command(inventory)
  inventory(ctx: MemberContext, { user }: OptionsOf<typeof inventory>): Promise<Reply> {
    return this.paginator.open(ctx, inventoryPages, { userId: user ? personOf(user) : ctx.userId });
  }

  @Component(inventoryButton)
  own(ctx: MemberContext): Promise<Reply> {
    return this.inventory(ctx, { user: undefined });
  }

  @Pages(inventoryPages)
  async page(
    ctx: MemberContext,
    { userId }: ArgsOf<typeof inventoryPages>,
    slice: PageSlice,
  ): Promise<PageView> {
    const isOwn = userId === ctx.userId;
    if (!isOwn) admitMember(ctx, shopFeature, { access: 'admin' });
    const holdings = await this.inventories.holdings(ctx, userId, slice);
    return {
      total: await this.inventories.count(ctx, userId),
      message: inventoryView(userId, holdings, isOwn),
    };
  }

  @Component(redeemMenu)
  async pick(ctx: MemberContext, _args: object, { values }: Use): Promise<Reply> {
    const ids = parseInput(purchaseIds, values, 'items');
    const picked = await this.inventories.owned(ctx, ctx.userId, ids);
    return this.confirmations.ask(ctx, redemption, ids, {
      title: 'Redeem these?',
      description: `${nameList(picked)}\n\nThey leave your inventory for good, and it is announced.`,
    });
  }

  @Confirmed(redemption)
  async redeem(tx: MemberContext, ids: string[]): Promise<Message> {
    return success(
      'Redeemed',
      nameList(await this.inventories.redeem(tx, tx.userId, ids, tx.channelId)),
    );
  }
}
