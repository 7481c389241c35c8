import { Module } from '@nestjs/common';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { PurchasesService } from './purchases.service.js';

/** What the shop and the vouchers share. It has no table, route or command, so it is no feature. */
@Module({
  imports: [VoltageBansModule],
  providers: [PurchasesService],
  exports: [PurchasesService],
})
export class PurchasesModule {}
