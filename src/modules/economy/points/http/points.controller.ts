import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  Operation,
  pageById,
  pageByPosition,
  type PageQuery,
  pageQuery,
  toDecimal,
} from '../../../../platform/index.js';
import { walletRestricted } from '../../../core/voltage-bans/index.js';
import { notAPerson } from '../../../core/guilds/index.js';
import { balanceLimit, insufficientFunds } from '../../../core/ledger/index.js';
import { PointsService, type Receipt, selfTransfer } from '../points.service.js';
import {
  type AdjustmentBody,
  adjustmentBody,
  adjustmentSchema,
  richList,
  transactionList,
  type TransferBody,
  transferBody,
  transferSchema,
  walletSchema,
} from './points.schemas.js';

const posting = { access: 'write', status: 201 } as const;
const refusals = [notAPerson, walletRestricted];

function presentReceipt(receipt: Receipt, body: AdjustmentBody | TransferBody) {
  return {
    id: receipt.id,
    amount: toDecimal(body.amount),
    reason: body.reason ?? null,
    created_at: receipt.createdAt.toISOString(),
  };
}

function presentAdjustment(receipt: Receipt, body: AdjustmentBody) {
  return {
    ...presentReceipt(receipt, body),
    user_id: body.user_id,
    balance: toDecimal(receipt.balance),
  };
}

@Controller(GUILD)
export class PointsController {
  constructor(private readonly points: PointsService) {}

  @Get('wallets/:user_id')
  @Operation({
    id: 'getWallet',
    summary: "Read a member's balance",
    access: 'read',
    reply: walletSchema,
  })
  async wallet(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    const { balance, isRestricted } = await this.points.wallet(ctx, userId);
    return { user_id: userId, balance: toDecimal(balance), restricted: isRestricted };
  }

  @Get('wallets/:user_id/transactions')
  @Operation({
    id: 'listWalletTransactions',
    summary: "List a wallet's history, newest first",
    access: 'read',
    reply: transactionList,
  })
  transactions(
    @Ctx() ctx: GuildContext,
    @Param('user_id', { schema: id }) userId: string,
    @Query({ schema: pageQuery }) query: PageQuery,
  ) {
    return pageById(
      query,
      (slice) => this.points.history(ctx, userId, slice),
      (line) => ({
        id: line.id,
        posting_id: line.postingId,
        kind: line.kind,
        amount: toDecimal(line.amount),
        balance_after: toDecimal(line.balanceAfter),
        reason: line.reason,
        counterpart_user_id: line.counterpartId,
        actor: line.actor,
        created_at: line.createdAt.toISOString(),
      }),
    );
  }

  @Get('points/leaderboard')
  @Operation({
    id: 'listRichest',
    summary: 'Rank members by balance',
    access: 'read',
    reply: richList,
  })
  richest(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageByPosition(
      query,
      (slice) => this.points.richest(ctx, slice),
      ({ rank, userId, displayName, balance }) => ({
        rank,
        user_id: userId,
        display_name: displayName,
        balance: toDecimal(balance),
      }),
    );
  }

  @Post('points/credits')
  @Operation({
    id: 'creditPoints',
    summary: 'Add points to a wallet',
    ...posting,
    reply: adjustmentSchema,
    refusals: [...refusals, balanceLimit],
  })
  async credit(@Ctx() ctx: GuildContext, @Body({ schema: adjustmentBody }) body: AdjustmentBody) {
    return presentAdjustment(
      await this.points.credit(ctx, { ...body, userId: body.user_id }),
      body,
    );
  }

  @Post('points/debits')
  @Operation({
    id: 'debitPoints',
    summary: 'Take points from a wallet',
    ...posting,
    reply: adjustmentSchema,
    refusals: [...refusals, insufficientFunds],
  })
  async debit(@Ctx() ctx: GuildContext, @Body({ schema: adjustmentBody }) body: AdjustmentBody) {
    return presentAdjustment(await this.points.debit(ctx, { ...body, userId: body.user_id }), body);
  }

  @Post('points/transfers')
  @Operation({
    id: 'transferPoints',
    summary: 'Move points between two wallets',
    ...posting,
    reply: transferSchema,
    refusals: [...refusals, insufficientFunds, balanceLimit, selfTransfer],
  })
  async transfer(@Ctx() ctx: GuildContext, @Body({ schema: transferBody }) body: TransferBody) {
    const { from_user_id: fromUserId, to_user_id: toUserId } = body;
    const receipt = await this.points.transfer(ctx, { ...body, fromUserId, toUserId });
    return {
      ...presentReceipt(receipt, body),
      from_user_id: fromUserId,
      to_user_id: toUserId,
      from_balance: toDecimal(receipt.balance),
    };
  }
}
