import { Injectable } from '@nestjs/common';
import {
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
import { VoucherHistoryService } from '../voucher-history.service.js';
import { VoucherSalesService } from '../voucher-sales.service.js';
import { voucherPanel } from '../vouchers.feature.js';
import { VouchersService } from '../vouchers.service.js';
import { askToBuy, defineOffer, type ShownOffer } from '../../purchases/index.js';
import {
  ownButton,
  ownVouchers,
  PANEL_VOUCHERS,
  purchaseButton,
  purchaseMenu,
  saleReceipt,
  voucherList,
  voucherPanelView,
} from './voucher.views.js';

const salePages = definePager({ name: 'vouchers', access: 'member', args: {} });
const ownPages = definePager({ name: 'myvouchers', access: 'member', args: {} });
const purchase = defineOffer('voucher.purchase');

/** The voucher panel. Every answer to it is private. */
@Injectable()
export class VoucherBuyCommands {
  constructor(
    private readonly vouchers: VouchersService,
    private readonly sales: VoucherSalesService,
    private readonly history: VoucherHistoryService,
    private readonly confirmations: ConfirmationsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Draws(voucherPanel)
  async draw(ctx: GuildContext): Promise<Message> {
    return voucherPanelView(
      await this.vouchers.list(ctx, { limit: PANEL_VOUCHERS }, true),
      await this.vouchers.count(ctx, true),
    );
  }

  @Component(purchaseButton)
  browse(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, salePages, {});
  }

  @Pages(salePages)
  async salePage(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    return {
      total: await this.vouchers.count(ctx, true),
      message: voucherList(await this.vouchers.list(ctx, slice, true), true),
    };
  }

  @Component(purchaseMenu)
  async offer(ctx: MemberContext, _args: object, { values }: Use): Promise<Reply> {
    const offer = await this.sales.offer(ctx, ctx.userId, parseInput(id, values[0], 'voucher'));
    return askToBuy(this.confirmations, ctx, purchase, offer);
  }

  @Confirmed(purchase)
  async buy(tx: MemberContext, offer: ShownOffer): Promise<Message> {
    return saleReceipt(await this.sales.buy(tx, tx.userId, offer.id, toHundredths(offer.price)));
  }

  @Component(ownButton)
  own(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, ownPages, {});
  }

  @Pages(ownPages)
  async ownPage(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    return {
      total: await this.history.count(ctx, ctx.userId),
      message: ownVouchers(await this.history.page(ctx, slice, ctx.userId)),
    };
  }
}
