import { Body, Controller, Get, Patch, Post, Query } from '@nestjs/common';
import type { z } from 'zod';
import {
  Ctx,
  notFound,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  type SystemContext,
} from '../../../platform/index.js';
import { notEnoughCredit } from '../ads.errors.js';
import { AdLedgerService } from '../charging/ad-ledger.service.js';
import { AdCreditsService } from '../charging/ad-credits.service.js';
import { ADVERTISER, AdvertiserId } from './account-routes.js';
import { AdAccountsService } from './ad-accounts.service.js';
import type { Advertiser } from './accounts.entities.js';
import {
  advertiserBody,
  advertiserList,
  advertiserPatch,
  advertiserSchema,
  correctionBody,
  creditBody,
  creditSchema,
  isSuspendedBy,
  keySchema,
  newAdvertiserSchema,
  presentAccount,
  presentTransaction,
  transactionList,
} from './accounts.schemas.js';

@Controller()
export class AdvertisersController {
  constructor(
    private readonly accounts: AdAccountsService,
    private readonly credits: AdCreditsService,
    private readonly adLedger: AdLedgerService,
  ) {}

  @Post('v1/advertisers')
  @Operation({
    id: 'createAdvertiser',
    summary: "Open an advertiser's account",
    access: 'operator',
    status: 201,
    reply: newAdvertiserSchema,
  })
  async create(
    @Ctx() ctx: SystemContext,
    @Body({ schema: advertiserBody }) body: z.infer<typeof advertiserBody>,
  ) {
    const owner = { name: body.name, ownerUserId: body.owner_user_id };
    const { advertiser, key } = await this.accounts.openAdvertiser(ctx, owner);
    return { ...presentAccount(advertiser, 0), api_key: key };
  }

  @Get('v1/advertisers')
  @Operation({
    id: 'listAdvertisers',
    summary: 'List the advertisers, newest first',
    access: 'operator',
    reply: advertiserList,
  })
  list(@Ctx() ctx: SystemContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(
      query,
      async (slice) => {
        const advertisers = await this.accounts.advertisers(ctx, slice);
        return Promise.all(advertisers.map((advertiser) => this.present(ctx, advertiser)));
      },
      (advertiser) => advertiser,
    );
  }

  @Get(ADVERTISER)
  @Operation({
    id: 'getAdvertiser',
    summary: 'Read an advertiser and its credit',
    access: 'account',
    reply: advertiserSchema,
  })
  async read(@Ctx() ctx: SystemContext, @AdvertiserId() id: string) {
    return this.present(ctx, await this.accounts.advertiser(ctx, id));
  }

  @Patch(ADVERTISER)
  @Operation({
    id: 'updateAdvertiser',
    summary: 'Rename, suspend or restore an advertiser',
    access: 'operator',
    reply: advertiserSchema,
    refusals: [notFound],
  })
  async update(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() id: string,
    @Body({ schema: advertiserPatch }) { name, status }: z.infer<typeof advertiserPatch>,
  ) {
    const changes = { name, isSuspended: isSuspendedBy(status) };
    return this.present(ctx, await this.accounts.editAdvertiser(ctx, id, changes));
  }

  @Post(`${ADVERTISER}/key`)
  @Operation({
    id: 'replaceAdvertiserKey',
    summary: "Replace an advertiser's key",
    access: 'account',
    status: 201,
    reply: keySchema,
  })
  async replaceKey(@Ctx() ctx: SystemContext, @AdvertiserId() id: string) {
    return { api_key: await this.accounts.replaceKey(ctx, 'advertiser', id) };
  }

  @Post(`${ADVERTISER}/credits`)
  @Operation({
    id: 'grantAdCredit',
    summary: 'Grant an advertiser credit',
    access: 'operator',
    status: 201,
    reply: creditSchema,
    refusals: [notFound],
  })
  async grant(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() id: string,
    @Body({ schema: creditBody }) { amount_micros, reason }: z.infer<typeof creditBody>,
  ) {
    const { postingId, balance } = await this.credits.grant(ctx, id, amount_micros, reason);
    return { id: postingId, amount_micros, balance_micros: balance };
  }

  @Post(`${ADVERTISER}/corrections`)
  @Operation({
    id: 'correctAdCredit',
    summary: "Lower an advertiser's credit",
    access: 'operator',
    status: 201,
    reply: creditSchema,
    refusals: [notFound, notEnoughCredit],
  })
  async correct(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() id: string,
    @Body({ schema: correctionBody }) { amount_micros, reason }: z.infer<typeof correctionBody>,
  ) {
    const { postingId, balance } = await this.credits.correct(ctx, id, amount_micros, reason);
    return { id: postingId, amount_micros: -amount_micros, balance_micros: balance };
  }

  @Get(`${ADVERTISER}/transactions`)
  @Operation({
    id: 'listAdvertiserTransactions',
    summary: "List an advertiser's credits and charges, newest first",
    access: 'account',
    reply: transactionList,
  })
  async transactions(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() id: string,
    @Query({ schema: pageQuery }) query: PageQuery,
  ) {
    await this.accounts.advertiser(ctx, id);
    return pageById(
      query,
      (slice) => this.adLedger.history(ctx, 'advertiser', id, slice),
      presentTransaction,
    );
  }

  private async present(ctx: SystemContext, advertiser: Advertiser) {
    return presentAccount(
      advertiser,
      await this.adLedger.balance(ctx, 'advertiser', advertiser.id),
    );
  }
}
