import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import {
  AuditTrailService,
  defineRefusal,
  formatPoints,
  type GuildContext,
  type Hundredths,
  inTransaction,
  newId,
  notFound,
  PanelsService,
  type Slice,
  toDecimal,
  withChanges,
} from '../../../platform/index.js';
import { type Voucher, VoucherCode, VoucherRow } from './vouchers.entities.js';
import { voucherPanel } from './vouchers.feature.js';
import { presentVoucher } from './http/vouchers.schemas.js';

const MAX_VOUCHERS = 200;

export const tooManyVouchers = defineRefusal('too_many_vouchers', 'conflict', 'Too many vouchers');
export const denominationTaken = defineRefusal(
  'denomination_taken',
  'conflict',
  'That denomination exists',
);

export type VoucherTerms = Partial<
  Pick<Voucher, 'name' | 'description' | 'price' | 'weeklyLimit' | 'isEnabled'>
>;

const FOR_SALE = { isEnabled: true, price: { $ne: null } };

@Injectable()
export class VouchersService {
  constructor(
    private readonly panels: PanelsService,
    private readonly audit: AuditTrailService,
  ) {}

  create(ctx: GuildContext, denomination: Hundredths, terms: VoucherTerms): Promise<Voucher> {
    return inTransaction(ctx, async (tx) => {
      if (await lockDenomination(tx, denomination))
        throw denominationTaken(`There is a voucher of ${toDecimal(denomination)} already.`);
      if ((await this.count(tx)) >= MAX_VOUCHERS)
        throw tooManyVouchers(`A server may have ${MAX_VOUCHERS} kinds of voucher at most.`);
      const blank = {
        guildId: tx.guildId,
        id: newId(),
        denomination,
        name: `${formatPoints(denomination)} voucher`,
        description: null,
        price: null,
        weeklyLimit: null,
        isEnabled: true,
        stock: 0,
        soldCount: 0,
      };
      const voucher = withChanges<Voucher>(blank, terms);
      await tx.db.em.insert(VoucherRow, voucher);
      return this.changed(tx, 'voucher.created', voucher);
    });
  }

  edit(ctx: GuildContext, id: string, terms: VoucherTerms): Promise<Voucher> {
    return inTransaction(ctx, async (tx) => {
      const voucher = withChanges(await this.lock(tx, id), terms);
      await tx.db.em.nativeUpdate(VoucherRow, { guildId: tx.guildId, id }, voucher);
      return this.changed(tx, 'voucher.updated', voucher);
    });
  }

  /** Changes the voucher of this denomination, or makes it. */
  save(ctx: GuildContext, denomination: Hundredths, terms: VoucherTerms): Promise<Voucher> {
    return inTransaction(ctx, async (tx) => {
      const known = await lockDenomination(tx, denomination);
      return known ? this.edit(tx, known.id, terms) : this.create(tx, denomination, terms);
    });
  }

  /** Its unsold codes go with it. Buyers keep theirs. */
  remove(ctx: GuildContext, id: string): Promise<Voucher> {
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      const voucher = await this.lock(tx, id);
      await db.em.nativeDelete(VoucherCode, { guildId, voucherId: id, isSold: false });
      await db.em.nativeDelete(VoucherRow, { guildId, id });
      return this.changed(tx, 'voucher.deleted', voucher);
    });
  }

  /** Adds to the counts of a voucher that is locked. */
  async recount(tx: GuildContext, before: Voucher, added: number, sold = 0): Promise<Voucher> {
    const counts = { stock: before.stock + added - sold, soldCount: before.soldCount + sold };
    await tx.db.em.nativeUpdate(VoucherRow, { guildId: tx.guildId, id: before.id }, counts);
    await this.panels.refresh(tx, voucherPanel);
    return { ...before, ...counts };
  }

  async find({ db, guildId }: GuildContext, id: string, lockMode?: LockMode): Promise<Voucher> {
    const voucher = await db.em.findOne(VoucherRow, { guildId, id }, { lockMode });
    if (!voucher) throw notFound('There is no such voucher.');
    return voucher;
  }

  lock(tx: GuildContext, id: string): Promise<Voucher> {
    return this.find(tx, id, LockMode.PESSIMISTIC_WRITE);
  }

  /** The smallest first. */
  list(
    { db, guildId }: GuildContext,
    { limit, offset }: Slice,
    onlyForSale = false,
  ): Promise<Voucher[]> {
    return db.em.find(
      VoucherRow,
      { guildId, ...(onlyForSale && FOR_SALE) },
      { orderBy: { denomination: 'asc' }, limit, offset },
    );
  }

  count({ db, guildId }: GuildContext, onlyForSale = false): Promise<number> {
    return db.em.count(VoucherRow, { guildId, ...(onlyForSale && FOR_SALE) });
  }

  private async changed(tx: GuildContext, action: string, voucher: Voucher): Promise<Voucher> {
    await this.audit.record(tx, action, { voucher: presentVoucher(voucher) });
    await this.panels.refresh(tx, voucherPanel);
    return voucher;
  }
}

async function lockDenomination(
  { db, guildId }: GuildContext,
  denomination: Hundredths,
): Promise<Voucher | null> {
  await db.lock(`vouchers:${guildId}`);
  return db.em.findOne(VoucherRow, { guildId, denomination });
}
