import { Body, Controller, Delete, Get, Param, Patch, Post, Put, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageByPosition,
  pageQuery,
  type PageQuery,
  pointsAmount,
  text,
  timestamp,
} from '../../../../platform/index.js';
import { codeList, MAX_CODES } from '../code-text.js';
import { VoucherCodesService } from '../voucher-codes.service.js';
import { voucherPanel } from '../vouchers.feature.js';
import {
  MAX_PRODUCT_DESCRIPTION,
  MAX_PRODUCT_NAME,
  MAX_WEEKLY_LIMIT,
} from '../../purchases/index.js';
import {
  panelBody,
  type PanelBody,
  PanelPlacementService,
  placedPanelSchema,
} from '../../../core/guilds/index.js';
import { presentVoucher, voucherSchema } from './vouchers.schemas.js';
import {
  denominationTaken,
  tooManyVouchers,
  VouchersService,
  type VoucherTerms,
} from '../vouchers.service.js';

const editBody = z.strictObject({
  name: text(MAX_PRODUCT_NAME).optional(),
  description: text(MAX_PRODUCT_DESCRIPTION).nullish(),
  price: pointsAmount.nullish(),
  weekly_limit: z.int().min(1).max(MAX_WEEKLY_LIMIT).nullish(),
  enabled: z.boolean().optional(),
});
const createBody = editBody.extend({
  denomination: pointsAmount.meta({
    description: 'Its face value. A server has one voucher for each.',
  }),
});
const codesBody = z
  .strictObject({
    codes: codeList.optional(),
    generate: z
      .int()
      .min(1)
      .max(MAX_CODES)
      .optional()
      .meta({ description: 'How many to make, in place of `codes`.' }),
  })
  .refine(({ codes, generate }) => !codes !== !generate, {
    path: ['codes'],
    error: 'give either codes or generate',
  });

const restockSchema = z
  .object({ voucher: voucherSchema, added: z.array(z.string()), duplicates: z.array(z.string()) })
  .meta({ id: 'VoucherRestock' });
const codeLines = listOf(
  'VoucherCode',
  z.object({ id, code: z.string(), user_id: id.nullable(), sold_at: timestamp.nullable() }),
);

function termsOf({
  name,
  description,
  price,
  weekly_limit,
  enabled,
}: z.infer<typeof editBody>): VoucherTerms {
  return { name, description, price, weeklyLimit: weekly_limit, isEnabled: enabled };
}

const refusals = [notFound];

@Controller(`${GUILD}/vouchers`)
export class VouchersController {
  constructor(
    private readonly vouchers: VouchersService,
    private readonly codes: VoucherCodesService,
    private readonly placement: PanelPlacementService,
  ) {}

  @Post()
  @Operation({
    id: 'createVoucher',
    summary: 'Add a kind of voucher',
    access: 'write',
    status: 201,
    reply: voucherSchema,
    refusals: [denominationTaken, tooManyVouchers],
  })
  async create(
    @Ctx() ctx: GuildContext,
    @Body({ schema: createBody }) body: z.infer<typeof createBody>,
  ) {
    return presentVoucher(await this.vouchers.create(ctx, body.denomination, termsOf(body)));
  }

  @Get()
  @Operation({
    id: 'listVouchers',
    summary: 'List the vouchers, smallest first',
    access: 'read',
    reply: listOf('Voucher', voucherSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageByPosition(query, (slice) => this.vouchers.list(ctx, slice), presentVoucher);
  }

  @Put('panel')
  @Operation({
    id: 'placeVoucherPanel',
    summary: 'Post or move the voucher panel',
    access: 'write',
    reply: placedPanelSchema,
  })
  async panel(@Ctx() ctx: GuildContext, @Body({ schema: panelBody }) body: PanelBody) {
    await this.placement.place(ctx, voucherPanel, body.channel_id);
    return body;
  }

  @Get(':voucher_id')
  @Operation({
    id: 'getVoucher',
    summary: 'Read a voucher',
    access: 'read',
    reply: voucherSchema,
    refusals,
  })
  async find(@Ctx() ctx: GuildContext, @Param('voucher_id', { schema: id }) voucherId: string) {
    return presentVoucher(await this.vouchers.find(ctx, voucherId));
  }

  @Patch(':voucher_id')
  @Operation({
    id: 'updateVoucher',
    summary: 'Change a voucher',
    access: 'write',
    reply: voucherSchema,
    refusals,
  })
  async edit(
    @Ctx() ctx: GuildContext,
    @Param('voucher_id', { schema: id }) voucherId: string,
    @Body({ schema: editBody }) body: z.infer<typeof editBody>,
  ) {
    return presentVoucher(await this.vouchers.edit(ctx, voucherId, termsOf(body)));
  }

  @Delete(':voucher_id')
  @Operation({
    id: 'deleteVoucher',
    summary: 'Delete a voucher and its unsold codes',
    access: 'write',
    status: 204,
    refusals,
  })
  async remove(@Ctx() ctx: GuildContext, @Param('voucher_id', { schema: id }) voucherId: string) {
    await this.vouchers.remove(ctx, voucherId);
  }

  @Post(':voucher_id/codes')
  @Operation({
    id: 'addVoucherCodes',
    summary: 'Import or generate up to 1,000 codes',
    limit: GUILD_LIMITS.bulkChanges,
    access: 'write',
    status: 201,
    reply: restockSchema,
    refusals,
  })
  async addCodes(
    @Ctx() ctx: GuildContext,
    @Param('voucher_id', { schema: id }) voucherId: string,
    @Body({ schema: codesBody }) { generate, codes = [] }: z.infer<typeof codesBody>,
  ) {
    const { voucher, added, duplicates } = await this.codes.add(ctx, voucherId, generate ?? codes);
    return { voucher: presentVoucher(voucher), added: [...added], duplicates: [...duplicates] };
  }

  @Get(':voucher_id/codes')
  @Operation({
    id: 'listVoucherCodes',
    summary: "List a voucher's codes, in the order of sale",
    description: 'A code is worth money, so this needs the `write` scope.',
    access: 'write',
    reply: codeLines,
    refusals,
  })
  listCodes(
    @Ctx() ctx: GuildContext,
    @Param('voucher_id', { schema: id }) voucherId: string,
    @Query({ schema: pageQuery }) query: PageQuery,
  ) {
    return pageByPosition(
      query,
      (slice) => this.codes.list(ctx, slice, voucherId),
      (line) => ({
        id: line.id,
        code: line.code,
        user_id: line.userId,
        sold_at: line.soldAt?.toISOString() ?? null,
      }),
    );
  }

  @Delete(':voucher_id/codes/:code_id')
  @Operation({
    id: 'deleteVoucherCode',
    summary: 'Withdraw an unsold code',
    access: 'write',
    status: 204,
    refusals,
  })
  removeCode(
    @Ctx() ctx: GuildContext,
    @Param('voucher_id', { schema: id }) voucherId: string,
    @Param('code_id', { schema: id }) codeId: string,
  ) {
    return this.codes.remove(ctx, voucherId, codeId);
  }
}
