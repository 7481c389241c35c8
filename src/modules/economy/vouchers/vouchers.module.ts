import { FeatureModule, guildData, memberData, stays } from '../../../platform/index.js';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { PurchasesModule } from '../purchases/index.js';
import { VoucherCodesService } from './voucher-codes.service.js';
import { VoucherBuyCommands } from './discord/voucher-buy.commands.js';
import { VoucherCommands } from './discord/voucher.commands.js';
import { VoucherHistoryService } from './voucher-history.service.js';
import { VoucherSalesController } from './http/voucher-sales.controller.js';
import { VouchersController } from './http/vouchers.controller.js';
import { VoucherSalesService } from './voucher-sales.service.js';
import { VoucherCode, VoucherPurchase, VoucherRow } from './vouchers.entities.js';
import { vouchersFeature } from './vouchers.feature.js';
import { voucherPurchased, voucherSoldOut } from './http/vouchers.schemas.js';
import { VouchersService } from './vouchers.service.js';
import { weeklyVouchers } from './voucher-limits.js';

@FeatureModule(vouchersFeature, {
  imports: [PurchasesModule, VoltageBansModule],
  entities: [VoucherRow, VoucherCode, VoucherPurchase],
  data: [
    guildData(VoucherRow, {
      retention: stays('At most 200 for each server, until an admin deletes them.'),
    }),
    memberData(VoucherPurchase, {
      limits: [weeklyVouchers],
      blank: { user_id: null },
      retention: stays(
        'The record of a sale of something worth money, by which the buyer finds their code.',
      ),
    }),
    // After the purchases, which have to be erased first.
    guildData(VoucherCode, {
      secret: ['sealed', 'fingerprint'],
      retention: stays(
        'Unsold codes are stock. A sold code belongs to its buyer, and must never be added and sold again.',
      ),
    }),
  ],
  events: [voucherPurchased, voucherSoldOut],
  controllers: [VoucherSalesController, VouchersController],
  providers: [
    VoucherCodesService,
    VoucherBuyCommands,
    VoucherCommands,
    VoucherHistoryService,
    VouchersService,
    VoucherSalesService,
  ],
  exports: [VoucherHistoryService],
})
export class VouchersModule {}
