import { Body, Controller, Patch, Post } from '@nestjs/common';
import type { z } from 'zod';
import {
  Ctx,
  notFound,
  Operation,
  type Slice,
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
  advertiserPatch,
  advertiserSchema,
  correctionBody,
  creditBody,
  creditSchema,
  isSuspendedBy,
  newAdvertiserSchema,
  presentAccount,
} from './accounts.schemas.js';
import { sharedAccountRoutes } from './shared-routes.js';

@Controller()
export class AdvertisersController extends sharedAccountRoutes<
  Advertiser,
  z.infer<typeof advertiserSchema>
>('advertiser', advertiserSchema) {
  constructor(
    readonly accounts: AdAccountsService,
    private readonly credits: AdCreditsService,
    readonly adLedger: AdLedgerService,
  ) {
    super();
  }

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

  find(ctx: SystemContext, id: string): Promise<Advertiser> {
    return this.accounts.advertiser(ctx, id);
  }

  newest(ctx: SystemContext, slice: Slice): Promise<Advertiser[]> {
    return this.accounts.advertisers(ctx, slice);
  }

  async present(ctx: SystemContext, advertiser: Advertiser) {
    return presentAccount(
      advertiser,
      await this.adLedger.balance(ctx, 'advertiser', advertiser.id),
    );
  }
}
