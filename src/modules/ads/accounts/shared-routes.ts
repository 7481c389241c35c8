import { Get, Param, Post, Query } from '@nestjs/common';
import type { z } from 'zod';
import {
  Ctx,
  id,
  listOf,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  type Slice,
  type SystemContext,
} from '../../../platform/index.js';
import type { AdLedgerService, Side } from '../charging/ad-ledger.service.js';
import { ADVERTISER, PUBLISHER } from './account-routes.js';
import { keySchema, presentTransaction, transactionList } from './accounts.schemas.js';
import type { AdAccountsService } from './ad-accounts.service.js';

const SIDES = {
  advertiser: {
    name: 'Advertiser',
    path: ADVERTISER,
    read: 'Read an advertiser and its credit',
    replaceKey: "Replace an advertiser's key",
    transactions: "List an advertiser's credits and charges, newest first",
  },
  publisher: {
    name: 'Publisher',
    path: PUBLISHER,
    read: 'Read a publisher, its earnings and its rate limit',
    replaceKey: "Replace a publisher's key",
    transactions: "List a publisher's earnings and payouts, newest first",
  },
} as const;

/** The routes that advertisers and publishers both have, for each one's controller to extend. */
export function sharedAccountRoutes<Account, Reply extends { id: string }>(
  side: Side,
  schema: z.ZodType<unknown, Reply>,
) {
  const { name, path, ...summaries } = SIDES[side];
  const AccountId = () => Param(`${side}_id`, { schema: id });

  abstract class SharedAccountRoutes {
    abstract readonly accounts: AdAccountsService;
    abstract readonly adLedger: AdLedgerService;
    abstract find(ctx: SystemContext, accountId: string): Promise<Account>;
    abstract newest(ctx: SystemContext, slice: Slice): Promise<Account[]>;
    abstract present(ctx: SystemContext, account: Account): Promise<Reply>;

    @Get(`v1/${side}s`)
    @Operation({
      id: `list${name}s`,
      summary: `List the ${side}s, newest first`,
      access: 'operator',
      reply: listOf(name, schema),
    })
    list(@Ctx() ctx: SystemContext, @Query({ schema: pageQuery }) query: PageQuery) {
      const read = async (slice: Slice) =>
        Promise.all((await this.newest(ctx, slice)).map((account) => this.present(ctx, account)));
      return pageById<Reply, Reply>(query, read, (reply) => reply);
    }

    @Get(path)
    @Operation({ id: `get${name}`, summary: summaries.read, access: 'account', reply: schema })
    async read(@Ctx() ctx: SystemContext, @AccountId() accountId: string) {
      return this.present(ctx, await this.find(ctx, accountId));
    }

    @Post(`${path}/key`)
    @Operation({
      id: `replace${name}Key`,
      summary: summaries.replaceKey,
      access: 'account',
      status: 201,
      reply: keySchema,
    })
    async replaceKey(@Ctx() ctx: SystemContext, @AccountId() accountId: string) {
      return { api_key: await this.accounts.replaceKey(ctx, side, accountId) };
    }

    @Get(`${path}/transactions`)
    @Operation({
      id: `list${name}Transactions`,
      summary: summaries.transactions,
      access: 'account',
      reply: transactionList,
    })
    async transactions(
      @Ctx() ctx: SystemContext,
      @AccountId() accountId: string,
      @Query({ schema: pageQuery }) query: PageQuery,
    ) {
      await this.find(ctx, accountId);
      const read = (slice: Slice) => this.adLedger.history(ctx, side, accountId, slice);
      return pageById(query, read, presentTransaction);
    }
  }
  return SharedAccountRoutes;
}
