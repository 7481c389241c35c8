import { Injectable } from '@nestjs/common';
import {
  card,
  Command,
  defineCommand,
  definePager,
  escapeText,
  idOption,
  MAX_CHOICES,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
  success,
  type Suggestion,
  Suggests,
  unlessEveryone,
  unlessNone,
  unlessZero,
  type ValuesOf,
} from '../../../../platform/index.js';
import { ShopItemsService, MAX_STOCK } from '../shop-items.service.js';
import type { Item } from '../shop.entities.js';
import { redeemPanel, shopPanel } from '../shop.feature.js';
import {
  MAX_PRODUCT_DESCRIPTION,
  MAX_PRODUCT_NAME,
  MAX_WEEKLY_LIMIT,
} from '../../purchases/index.js';
import { PANEL_PLACED, PanelPlacementService } from '../../../core/guilds/index.js';
import { itemLine } from './shop.views.js';

const name = option.text('What it is called', MAX_PRODUCT_NAME);
const price = option.points('What it costs');
const extras = {
  description: option.text('More about it, or none', MAX_PRODUCT_DESCRIPTION).optional(),
  quantity: option
    .integer('How many are left, or 0 for no limit', { min: 0, max: MAX_STOCK })
    .optional(),
  weekly_limit: option
    .integer('How many a member may buy a week, or 0 for no limit', {
      min: 0,
      max: MAX_WEEKLY_LIMIT,
    })
    .optional(),
  role: option.role('The role that it gives: @everyone for none').optional(),
  required_role: option.role('Who may buy it: @everyone for anyone').optional(),
};
const which = { item_id: idOption('The item: type its name, or its ID') };

const add = defineCommand({
  name: 'shop add',
  description: 'Put an item in the shop',
  access: 'admin',
  aliases: ['marketplace-add'],
  options: { name, price, ...extras },
});
const edit = defineCommand({
  name: 'shop edit',
  description: 'Change an item',
  access: 'admin',
  aliases: ['marketplace-edit'],
  options: {
    ...which,
    name: name.optional(),
    price: price.optional(),
    ...extras,
    enabled: option.boolean('Whether it is for sale').optional(),
  },
});
const remove = defineCommand({
  name: 'shop delete',
  description: 'Take an item out of the shop for good',
  access: 'admin',
  aliases: ['marketplace-delete'],
  options: which,
});
const list = defineCommand({
  name: 'shop list',
  description: 'See every item and its ID',
  access: 'admin',
  aliases: ['marketplace-list'],
});
const panel = defineCommand({
  name: 'shop panel',
  description: 'Post the shop in this channel',
  access: 'admin',
  aliases: ['marketplace-panel'],
});
const redeem = defineCommand({
  name: 'shop redeempanel',
  description: 'Post the panel for redeeming items in this channel',
  access: 'admin',
  aliases: ['redeems-panel'],
});

const itemPages = definePager({ name: 'items', access: 'admin', args: {} });

function extrasOf(ctx: MemberContext, options: ValuesOf<typeof extras>) {
  return {
    description: unlessNone(options.description),
    stock: unlessZero(options.quantity),
    weeklyLimit: unlessZero(options.weekly_limit),
    grantedRoleId: unlessEveryone(ctx, options.role),
    requiredRoleId: unlessEveryone(ctx, options.required_role),
  };
}

function adminLine(item: Item): string {
  return itemLine(item, `\`${item.id}\``);
}

@Injectable()
export class ItemCommands {
  constructor(
    private readonly items: ShopItemsService,
    private readonly placement: PanelPlacementService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(add)
  async add(
    ctx: MemberContext,
    { name, price, ...options }: OptionsOf<typeof add>,
  ): Promise<Reply> {
    const item = await this.items.add(ctx, {
      name,
      price,
      isEnabled: true,
      ...extrasOf(ctx, options),
    });
    return success('Item added', adminLine(item));
  }

  @Command(edit)
  async edit(
    ctx: MemberContext,
    { item_id, name, price, enabled, ...options }: OptionsOf<typeof edit>,
  ): Promise<Reply> {
    const item = await this.items.edit(ctx, item_id, {
      name,
      price,
      isEnabled: enabled,
      ...extrasOf(ctx, options),
    });
    return success('Item changed', adminLine(item));
  }

  @Command(remove)
  async remove(ctx: MemberContext, { item_id }: OptionsOf<typeof remove>): Promise<Reply> {
    const item = await this.items.remove(ctx, item_id);
    return success(
      'Item deleted',
      `Members keep any **${escapeText(item.name)}** that they have bought.`,
    );
  }

  @Suggests(edit, 'item_id')
  @Suggests(remove, 'item_id')
  async suggest(ctx: MemberContext, named: string): Promise<Suggestion[]> {
    const items = await this.items.list(ctx, { limit: MAX_CHOICES }, { named });
    return items.map((item) => ({ name: item.name, value: item.id }));
  }

  @Command(list)
  list(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, itemPages, {});
  }

  @Pages(itemPages)
  async page(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    const lines = (await this.items.list(ctx, slice)).map(adminLine);
    const description = lines.join('\n') || 'There are none. Add one with `/shop add`.';
    return {
      total: await this.items.count(ctx, {}),
      message: card({ title: 'Items', description }),
    };
  }

  @Command(panel)
  async panel(ctx: MemberContext): Promise<Reply> {
    await this.placement.place(ctx, shopPanel, ctx.channelId);
    return PANEL_PLACED;
  }

  @Command(redeem)
  async redeemPanel(ctx: MemberContext): Promise<Reply> {
    await this.placement.place(ctx, redeemPanel, ctx.channelId);
    return PANEL_PLACED;
  }
}
