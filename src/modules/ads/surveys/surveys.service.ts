import { createHmac } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  Clock,
  inTransaction,
  newestFirst,
  olderThan,
  SecretBoxService,
  type Slice,
  type SystemContext,
} from '../../../platform/index.js';
import { AdLinksService } from '../conversions/ad-links.service.js';
import { type Campaign, obstacleTo } from '../campaigns/campaign.js';
import { lockTerms } from '../campaigns/campaign.store.js';
import { type CampaignKey, CampaignsService } from '../campaigns/campaigns.service.js';
import { AdChargesService } from '../charging/ad-charges.service.js';
import { findView, isLive, lockViews, type View } from '../serving/view.js';
import { type Form, readForm, type Reply } from './answers.js';
import { SurveyResponse } from './response.entities.js';

export type Sitting =
  | { readonly state: 'unknown' | 'closed' }
  | { readonly state: 'done'; readonly campaign: Campaign }
  | {
      readonly state: 'open' | 'changed' | 'faulty';
      readonly campaign: Campaign;
      readonly replies?: readonly Reply[];
    };

/** A response is kept exactly when it is billed. */
@Injectable()
export class SurveysService {
  private readonly key: Buffer;

  constructor(
    private readonly links: AdLinksService,
    private readonly campaigns: CampaignsService,
    private readonly adCharges: AdChargesService,
    private readonly clock: Clock,
    box: SecretBoxService,
  ) {
    this.key = box.deriveKey('ads.respondent');
  }

  async open(ctx: SystemContext, token: string): Promise<Sitting> {
    const linked = this.links.read(token);
    if (!linked) return { state: 'unknown' };
    return this.sitting(ctx, linked.campaignId, await findView(ctx.db, linked.id));
  }

  async submit(ctx: SystemContext, token: string, form: Form): Promise<Sitting> {
    const linked = this.links.read(token);
    if (!linked) return { state: 'unknown' };

    return inTransaction(ctx, async (tx) => {
      const [view] = await lockViews(tx.db, [linked.id]);
      await lockTerms(tx.db, [linked.campaignId]);
      const sitting = await this.sitting(tx, linked.campaignId, view);
      if (!view || sitting.state !== 'open') return sitting;

      const { campaign } = sitting;
      if (form.revision !== String(campaign.revision)) return { state: 'changed', campaign };
      const replies = readForm(campaign.questions, form);
      if (replies.some(({ fault }) => fault)) return { state: 'faulty', campaign, replies };

      await this.adCharges.settle(
        tx,
        [view],
        (batch) => !batch.obstacleTo(view) && batch.charge(view),
      );
      if (!view.chargedAt) return { state: 'closed' };
      await tx.db.em.insert(SurveyResponse, {
        id: view.id,
        campaignId: campaign.id,
        respondent: this.respondentOf(view),
        answers: replies,
        isVoid: false,
        createdAt: view.chargedAt,
      });
      return { state: 'done', campaign };
    });
  }

  /** Newest first. */
  async responses(ctx: SystemContext, key: CampaignKey, slice: Slice): Promise<SurveyResponse[]> {
    const { id: campaignId } = await this.campaigns.get(ctx, key);
    const where = { campaignId, isVoid: false, ...olderThan(slice) };
    return ctx.db.em.find(SurveyResponse, where, newestFirst(slice));
  }

  async void({ db }: SystemContext, viewIds: string[]): Promise<void> {
    await db.em.nativeUpdate(SurveyResponse, { id: viewIds }, { isVoid: true });
  }

  private async sitting(ctx: SystemContext, campaignId: string, view?: View): Promise<Sitting> {
    const campaign = await this.campaigns.find(ctx, campaignId);
    if (campaign?.targetType !== 'surveys') return { state: 'unknown' };
    if (view && (await ctx.db.em.count(SurveyResponse, { respondent: this.respondentOf(view) }))) {
      return { state: 'done', campaign };
    }
    const now = this.clock.millis();
    const isOpen = isLive(view, now) && !obstacleTo(campaign, campaign.balance, now, view.price);
    return isOpen ? { state: 'open', campaign } : { state: 'closed' };
  }

  private respondentOf({ campaignId, userId }: View): string {
    return createHmac('sha256', this.key).update(`${campaignId} ${userId}`).digest('base64url');
  }
}
