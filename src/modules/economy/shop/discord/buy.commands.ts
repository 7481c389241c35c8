import { Injectable } from '@nestjs/common';
import {
  type ArgsOf,
  Component,
  ConfirmationsService,
  Confirmed,
  definePager,
  Draws,
  type GuildContext,
  id,
  type MemberContext,
  type Message,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  parseInput,
  type Reply,
  toHundredths,
  type Use,
} from '../../../../platform/index.js';
import { ShopItemsService } from '../shop-items.service.js';
import { ShopPurchasesService } from '../shop-purchases.service.js';
import { shopPanel } from '../shop.feature.js';
import { askToBuy, defineOffer, type ShownOffer } from '../../purchases/index.js';
import {
  browseButton,
  browseView,
  buyButton,
  buyMenu,
  PANEL_ITEMS,
  purchaseReceipt,
  shopPanelView,
} from './shop.views.js';

const ON_SALE = { isEnabled: true } as const;

const browsePages = definePager({ name: 'shop', access: 'member', args: {} });
const purchase = defineOffer('shop.purchase');

/** The shop's panel, and the way from it to a purchase. */
@Injectable()
export class BuyCommands {
  constructor(
    private readonly items: ShopItemsService,
    private readonly purchases: ShopPurchasesService,
    private readonly confirmations: ConfirmationsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Draws(shopPanel)
  async draw(ctx: GuildContext): Promise<Message> {
    return shopPanelView(
      await this.items.list(ctx, { limit: PANEL_ITEMS }, ON_SALE),
      await this.items.count(ctx, ON_SALE),
    );
  }

  @Component(browseButton)
  browse(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, browsePages, {});
  }

  @Pages(browsePages)
  async page(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    return {
      total: await this.items.count(ctx, ON_SALE),
      message: browseView(await this.items.list(ctx, slice, ON_SALE)),
    };
  }

  @Component(buyMenu)
  pick(ctx: MemberContext, _args: object, { values }: Use): Promise<Reply> {
    return this.offer(ctx, { itemId: parseInput(id, values[0], 'item') });
  }

  @Component(buyButton)
  async offer(ctx: MemberContext, { itemId }: ArgsOf<typeof buyButton>): Promise<Reply> {
    const offer = await this.purchases.offer(ctx, ctx, itemId);
    return askToBuy(this.confirmations, ctx, purchase, offer);
  }

  @Confirmed(purchase)
  async buy(tx: MemberContext, offer: ShownOffer): Promise<Message> {
    const order = {
      itemId: offer.id,
      shownPrice: toHundredths(offer.price),
      channelId: tx.channelId,
    };
    return purchaseReceipt(await this.purchases.buy(tx, tx, order));
  }
}
