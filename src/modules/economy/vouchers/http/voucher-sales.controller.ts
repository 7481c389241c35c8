import { Body, Controller, Get, Post, Query, StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  id,
  listOf,
  Operation,
  pageById,
  pageQuery,
} from '../../../../platform/index.js';
import { VoucherHistoryService } from '../voucher-history.service.js';
import { VoucherSalesService } from '../voucher-sales.service.js';
import { expectedPrice, PURCHASE_REFUSALS } from '../../purchases/index.js';
import { ParticipantsService } from '../../../core/guilds/index.js';
import { presentSale, saleSchema } from './vouchers.schemas.js';

const purchaseBody = z.strictObject({ user_id: id, voucher_id: id, expected_price: expectedPrice });
const historyQuery = pageQuery.extend({ user_id: id.optional() });
const exportQuery = z.object({
  before: id.optional().meta({ description: 'The last `purchase_id` of the file before.' }),
});

const boughtSchema = saleSchema.extend({ code: z.string() }).meta({ id: 'BoughtVoucher' });

@Controller(`${GUILD}/vouchers/purchases`)
export class VoucherSalesController {
  constructor(
    private readonly sales: VoucherSalesService,
    private readonly history: VoucherHistoryService,
    private readonly participants: ParticipantsService,
  ) {}

  @Post()
  @Operation({
    id: 'buyVoucher',
    summary: 'Buy a voucher for a member, with their points',
    access: 'write',
    status: 201,
    reply: boughtSchema,
    refusals: PURCHASE_REFUSALS,
  })
  async buy(
    @Ctx() ctx: GuildContext,
    @Body({ schema: purchaseBody }) body: z.infer<typeof purchaseBody>,
  ) {
    const { userId } = await this.participants.find(ctx, body.user_id);
    const sale = await this.sales.buy(ctx, userId, body.voucher_id, body.expected_price);
    return { ...presentSale(sale), code: sale.code };
  }

  @Get()
  @Operation({
    id: 'listVoucherPurchases',
    summary: 'List purchases without their codes, newest first',
    access: 'read',
    reply: listOf('VoucherPurchase', saleSchema),
  })
  list(
    @Ctx() ctx: GuildContext,
    @Query({ schema: historyQuery }) query: z.infer<typeof historyQuery>,
  ) {
    return pageById(query, (slice) => this.history.page(ctx, slice, query.user_id), presentSale);
  }

  @Get('export')
  @Operation({
    id: 'exportVoucherPurchases',
    summary: 'Export the latest 25,000 purchases as CSV',
    limit: GUILD_LIMITS.exports,
    description: 'It holds the codes, so this needs the `write` scope.',
    access: 'write',
    produces: 'text/csv',
  })
  async export(
    @Ctx() ctx: GuildContext,
    @Query({ schema: exportQuery }) { before }: z.infer<typeof exportQuery>,
  ) {
    return new StreamableFile(await this.history.csv(ctx, before), {
      type: 'text/csv; charset=utf-8',
      disposition: 'attachment; filename="voucher-history.csv"',
    });
  }
}
