import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  EventsService,
  type GuildContext,
  type Hundredths,
  inTransaction,
  newId,
  SecretBoxService,
  StandingsService,
  UsedLimitsService,
  weekAround,
  zoneOf,
} from '../../../platform/index.js';
import { VoltageBansService } from '../../core/voltage-bans/index.js';
import { ISSUER, LedgerService, move, wallet } from '../../core/ledger/index.js';
import { assertUnderWeeklyLimit, priceToPay } from '../purchases/index.js';
import type { Sale } from './voucher-history.service.js';
import { type Voucher, VoucherPurchase } from './vouchers.entities.js';
import {
  presentSale,
  presentVoucher,
  voucherPurchased,
  voucherSoldOut,
} from './http/vouchers.schemas.js';
import { VouchersService } from './vouchers.service.js';
import { weeklyVouchers } from './voucher-limits.js';

@Injectable()
export class VoucherSalesService {
  constructor(
    private readonly vouchers: VouchersService,
    private readonly ledger: LedgerService,
    private readonly bans: VoltageBansService,
    private readonly standings: StandingsService,
    private readonly events: EventsService,
    private readonly box: SecretBoxService,
    private readonly clock: Clock,
    private readonly usedLimits: UsedLimitsService,
  ) {}

  /** What the member would pay, if they could buy it now. */
  async priceFor(
    ctx: GuildContext,
    userId: string,
    voucher: Voucher,
    shownPrice?: Hundredths,
  ): Promise<Hundredths> {
    await this.bans.assertClear(ctx, userId);
    const price = priceToPay(voucher, shownPrice);
    if (!voucher.weeklyLimit) return price;
    const week = weekAround(this.clock.now(), zoneOf(await this.standings.of(ctx)));
    const own = {
      guildId: ctx.guildId,
      userId,
      voucherId: voucher.id,
      createdAt: { $gte: week.from },
    };
    const bought = await ctx.db.em.count(VoucherPurchase, own);
    const erased = await this.usedLimits.amount(ctx, weeklyVouchers, userId, voucher.id);
    assertUnderWeeklyLimit(voucher, bought + erased, week);
    return price;
  }

  /** Sells the oldest code. Buyers of one voucher take turns, so no code goes to two. */
  buy(
    ctx: GuildContext,
    userId: string,
    voucherId: string,
    shownPrice?: Hundredths,
  ): Promise<Sale> {
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      const before = await this.vouchers.lock(tx, voucherId);
      const price = await this.priceFor(tx, userId, before, shownPrice);
      const { name, denomination } = before;

      const id = newId();
      await this.ledger.post(
        tx,
        { key: `voucher:${id}`, kind: 'voucher_purchase', reason: name },
        move(wallet(userId), ISSUER, price),
      );
      const { codeId, sealed } = await db.one(sql<{ codeId: string; sealed: string }>`
        update voucher_codes set is_sold = true
        where guild_id = ${guildId} and id = (
          select min(id) from voucher_codes
          where guild_id = ${guildId} and voucher_id = ${voucherId} and not is_sold)
        returning id as code_id, sealed`);
      const purchase = {
        guildId,
        id,
        voucherId,
        codeId,
        userId,
        name,
        denomination,
        price,
        createdAt: this.clock.now(),
      };
      await db.em.insert(VoucherPurchase, purchase);

      const sale = { ...purchase, code: this.box.open(sealed) };
      await this.events.publish(tx, voucherPurchased, { purchase: presentSale(sale) });
      const voucher = await this.vouchers.recount(tx, before, 0, 1);
      if (voucher.stock === 0)
        await this.events.publish(tx, voucherSoldOut, { voucher: presentVoucher(voucher) });
      return sale;
    });
  }
}
