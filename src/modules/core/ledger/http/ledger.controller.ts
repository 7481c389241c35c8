import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  Operation,
  pointsOut,
  toDecimal,
} from '../../../../platform/index.js';
import { AccountStatementsService } from '../account-statements.service.js';

const verification = z
  .object({
    balanced: z.boolean().meta({
      description: "Every posting adds up to zero, and every balance is its entries' sum.",
    }),
    postings: z.int(),
    entries: z.int(),
    unbalanced_postings: z.int(),
    mismatched_accounts: z.int(),
    issued: pointsOut,
    in_wallets: pointsOut,
    in_escrow: pointsOut,
    in_fees: pointsOut,
  })
  .meta({ id: 'LedgerVerification' });

@Controller(`${GUILD}/ledger`)
export class LedgerController {
  constructor(private readonly statements: AccountStatementsService) {}

  @Get('verification')
  @Operation({
    id: 'verifyLedger',
    summary: 'Recompute the ledger from its entries',
    limit: GUILD_LIMITS.exports,
    access: 'read',
    reply: verification,
  })
  async verify(@Ctx() ctx: GuildContext) {
    const result = await this.statements.verify(ctx);
    const total = (kind: string): bigint => result.totals.get(kind) ?? 0n;
    return {
      balanced: result.balanced,
      postings: result.postings,
      entries: result.entries,
      unbalanced_postings: result.unbalancedPostings,
      mismatched_accounts: result.mismatchedAccounts,
      issued: toDecimal(-total('issuer')),
      in_wallets: toDecimal(total('wallet')),
      in_escrow: toDecimal(total('escrow')),
      in_fees: toDecimal(total('fees')),
    };
  }
}
