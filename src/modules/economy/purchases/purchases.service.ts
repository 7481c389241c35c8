import { Injectable } from '@nestjs/common';
import {
  Clock,
  type GuildContext,
  type Hundredths,
  type Limit,
  newId,
  StandingsService,
  UsedLimitsService,
  weekAround,
  zoneOf,
} from '../../../platform/index.js';
import { escrow, ISSUER, LedgerService, move, wallet } from '../../core/ledger/index.js';
import { VoltageBansService } from '../../core/voltage-bans/index.js';
import { assertUnderWeeklyLimit, priceToPay, type Product } from './products.js';

/** One member's wish to buy one product, with what its module knows of them. */
export interface PurchaseRequest {
  readonly product: Product;
  readonly userId: string;
  /** The purchase is refused if the price is another by now. */
  readonly shownPrice?: Hundredths | undefined;
  /** Where an erasure notes what was used of the weekly limit. */
  readonly weeklyLimit: Limit;
  readonly countBoughtSince: (from: Date) => Promise<number>;
  /** The module's own rules on who may buy. */
  readonly checkBuyer?: () => Promise<void>;
}

interface Booking {
  readonly keyPrefix: string;
  readonly kind: string;
  /** The points wait in escrow, under the purchase's id, until the product is delivered. */
  readonly isHeld?: boolean;
}

/** The checks and the payment of every purchase with points. */
@Injectable()
export class PurchasesService {
  constructor(
    private readonly ledger: LedgerService,
    private readonly bans: VoltageBansService,
    private readonly standings: StandingsService,
    private readonly usedLimits: UsedLimitsService,
    private readonly clock: Clock,
  ) {}

  /** What the member would pay, if they could buy it now. Whether they can pay shows when they do. */
  async quote(ctx: GuildContext, request: PurchaseRequest): Promise<Hundredths> {
    const { product, userId } = request;
    await this.bans.assertClear(ctx, userId);
    const price = priceToPay(product, request.shownPrice);
    await request.checkBuyer?.();
    if (!product.weeklyLimit) return price;

    const week = weekAround(this.clock.now(), zoneOf(await this.standings.of(ctx)));
    const bought = await request.countBoughtSince(week.from);
    const erased = await this.usedLimits.amount(ctx, request.weeklyLimit, userId, product.id);
    assertUnderWeeklyLimit(product, bought + erased, week);
    return price;
  }

  /** Call it with the product's row locked, and store the purchase in the same transaction. */
  async charge(tx: GuildContext, request: PurchaseRequest, { keyPrefix, kind, isHeld }: Booking) {
    const { product, userId } = request;
    const price = await this.quote(tx, request);
    const id = newId();
    await this.ledger.post(
      tx,
      { key: `${keyPrefix}:${id}`, kind, reason: product.name },
      move(wallet(userId), isHeld ? escrow(id) : ISSUER, price),
    );
    return { guildId: tx.guildId, id, userId, price, createdAt: this.clock.now() };
  }
}
