import { FeatureModule, guildData, memberData, stays } from '../../platform/index.js';
import { BansModule } from '../bans/index.js';
import { EconomyModule } from '../economy/index.js';
import { Codes } from './codes.js';
import { VoucherBuyCommands } from './discord/buy.commands.js';
import { VoucherCommands } from './discord/voucher.commands.js';
import { VoucherHistory } from './history.js';
import { VoucherSalesController } from './http/sales.controller.js';
import { VouchersController } from './http/vouchers.controller.js';
import { VoucherSales } from './sales.js';
import { VoucherCode, VoucherPurchase, VoucherRow } from './vouchers.entities.js';
import { vouchersFeature } from './vouchers.feature.js';
import { voucherPurchased, voucherSoldOut } from './vouchers.schemas.js';
import { Vouchers } from './vouchers.service.js';
import { weeklyVouchers } from './vouchers.limits.js';

@FeatureModule(vouchersFeature, {
  imports: [BansModule, EconomyModule],
  entities: [VoucherRow, VoucherCode, VoucherPurchase],
  data: [
    guildData(VoucherRow, {
      retention: stays('At most 200 for each server, until an admin deletes them.'),
    }),
    guildData(VoucherCode, {
      secret: ['sealed', 'fingerprint'],
      retention: stays(
        'Unsold codes are stock. A sold code belongs to its buyer, and must never be added and sold again.',
      ),
    }),
    memberData(VoucherPurchase, {
      limits: [weeklyVouchers],
      blank: { user_id: null },
      retention: stays(
        'The record of a sale of something worth money, by which the buyer finds their code.',
      ),
    }),
  ],
  events: [voucherPurchased, voucherSoldOut],
  controllers: [VoucherSalesController, VouchersController],
  providers: [Codes, VoucherBuyCommands, VoucherCommands, VoucherHistory, Vouchers, VoucherSales],
  exports: [VoucherHistory],
})
export class VouchersModule {}
