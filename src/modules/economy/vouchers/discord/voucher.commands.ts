import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Command,
  defineCommand,
  definePager,
  downloadAttachment,
  formatCount,
  GUILD_LIMITS,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  parseInput,
  plural,
  type Reply,
  success,
  unlessNone,
  unlessZero,
} from '../../../../platform/index.js';
import { codesIn } from '../code-file.js';
import { codeList, MAX_CODES, splitCodes } from '../code-text.js';
import { VoucherCodesService } from '../voucher-codes.service.js';
import { MAX_EXPORTED, VoucherHistoryService } from '../voucher-history.service.js';
import { voucherPanel } from '../vouchers.feature.js';
import { VouchersService } from '../vouchers.service.js';
import {
  MAX_PRODUCT_DESCRIPTION,
  MAX_PRODUCT_NAME,
  MAX_WEEKLY_LIMIT,
} from '../../purchases/index.js';
import { PANEL_PLACED, PanelPlacementService } from '../../../core/guilds/index.js';
import { codesView, restockReceipt, textFile, voucherLine, voucherList } from './voucher.views.js';

const MAX_FILE_BYTES = 128 * 1024;

const denomination = option.points('Its face value, such as 10.00. There is one voucher for each');
const price = option.points('What it costs in points');
const name = option.text('What it is called', MAX_PRODUCT_NAME).optional();
const weeklyLimit = option
  .integer('How many a member may buy a week, or 0 for no limit', { min: 0, max: MAX_WEEKLY_LIMIT })
  .optional();

const add = defineCommand({
  name: 'voucher add',
  description: 'Put a voucher on sale, or change it',
  access: 'admin',
  aliases: ['voucher-item-add'],
  options: {
    denomination,
    price,
    description: option.text('More about it, or none', MAX_PRODUCT_DESCRIPTION).optional(),
    weekly_limit: weeklyLimit,
    name,
    enabled: option.boolean('Whether it is for sale').optional(),
  },
});
const generate = defineCommand({
  name: 'voucher generate',
  limit: GUILD_LIMITS.bulkChanges,
  description: 'Make new codes for a voucher',
  access: 'admin',
  aliases: ['import-voucher'],
  options: { denomination, count: option.integer('How many', { min: 1, max: MAX_CODES }), name },
});
const importCodes = defineCommand({
  name: 'voucher import',
  limit: GUILD_LIMITS.bulkChanges,
  description: 'Add your own codes to a voucher',
  access: 'admin',
  aliases: ['import-voucher-codes', 'update-voucher-codes'],
  options: {
    denomination,
    codes: option.text('The codes, between commas or spaces', 6000).optional(),
    file: option.attachment('A text file of up to 1,000 codes').optional(),
    name,
    price: price.optional(),
    weekly_limit: weeklyLimit,
  },
});
const panel = defineCommand({
  name: 'voucher panel',
  description: 'Post the voucher panel in this channel',
  access: 'admin',
  aliases: ['voucher-panel'],
});
const list = defineCommand({
  name: 'voucher list',
  description: 'See every voucher, with its price and stock',
  access: 'admin',
  aliases: ['voucher-list'],
});
const codes = defineCommand({
  name: 'voucher codes',
  description: 'See the codes, and who bought which',
  access: 'admin',
  aliases: ['voucher-check'],
  options: { page: option.integer('Where to begin', { min: 1, max: 1_000_000 }).optional() },
});
const exportHistory = defineCommand({
  name: 'voucher export',
  description: 'Get the purchase history as a CSV file',
  access: 'admin',
  aliases: ['voucher-export-history'],
});

const voucherPages = definePager({ name: 'voucherlist', access: 'admin', args: {} });
const codePages = definePager({ name: 'codes', access: 'admin', args: {}, pageSize: 15 });

@Injectable()
export class VoucherCommands {
  constructor(
    private readonly vouchers: VouchersService,
    private readonly codes: VoucherCodesService,
    private readonly history: VoucherHistoryService,
    private readonly placement: PanelPlacementService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(add)
  async add(ctx: MemberContext, options: OptionsOf<typeof add>): Promise<Reply> {
    const voucher = await this.vouchers.save(ctx, options.denomination, {
      name: options.name,
      price: options.price,
      description: unlessNone(options.description),
      weeklyLimit: unlessZero(options.weekly_limit),
      isEnabled: options.enabled,
    });
    const hint =
      voucher.stock === 0 ? '\nAdd codes with `/voucher generate` or `/voucher import`.' : '';
    return success('Voucher saved', voucherLine(voucher) + hint);
  }

  @Command(generate)
  async generate(
    ctx: MemberContext,
    { denomination, count, name }: OptionsOf<typeof generate>,
  ): Promise<Reply> {
    const restock = await this.codes.stock(ctx, denomination, { name }, count);
    return { ...restockReceipt(restock), files: [textFile('codes.txt', restock.added)] };
  }

  @Command(importCodes)
  async import(ctx: MemberContext, options: OptionsOf<typeof importCodes>): Promise<Reply> {
    const { denomination, codes = '', file, name, price } = options;
    const filed = file ? codesIn(await downloadAttachment(file, 'file', MAX_FILE_BYTES)) : [];
    const given = parseInput(z.object({ codes: codeList }), {
      codes: [...splitCodes(codes), ...filed],
    });
    const terms = { name, price, weeklyLimit: unlessZero(options.weekly_limit) };
    return restockReceipt(await this.codes.stock(ctx, denomination, terms, given.codes));
  }

  @Command(panel)
  async panel(ctx: MemberContext): Promise<Reply> {
    await this.placement.place(ctx, voucherPanel, ctx.channelId);
    return PANEL_PLACED;
  }

  @Command(list)
  list(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, voucherPages, {});
  }

  @Pages(voucherPages)
  async voucherPage(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    return {
      total: await this.vouchers.count(ctx),
      message: voucherList(await this.vouchers.list(ctx, slice), false),
    };
  }

  @Command(codes)
  listCodes(ctx: MemberContext, { page }: OptionsOf<typeof codes>): Promise<Reply> {
    return this.paginator.open(ctx, codePages, {}, page);
  }

  @Pages(codePages)
  async codePage(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    return {
      total: await this.codes.count(ctx),
      message: codesView(await this.codes.list(ctx, slice)),
    };
  }

  @Command(exportHistory)
  async export(ctx: MemberContext): Promise<Reply> {
    const total = await this.history.count(ctx);
    const cut =
      total > MAX_EXPORTED
        ? ` The file has the latest ${formatCount(MAX_EXPORTED)}; the API gives the rest.`
        : '';
    const data = await GUILD_LIMITS.exports.run(ctx.guildId, () => this.history.csv(ctx));
    return {
      ...success('Voucher history', `${plural(total, 'purchase')}, with their codes.${cut}`),
      files: [{ name: 'voucher-history.csv', data }],
    };
  }
}
