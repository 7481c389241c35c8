import { Injectable } from '@nestjs/common';
import { Clock, inTransaction, type SystemContext } from '../../../platform/index.js';
import { CampaignsService } from '../campaigns/campaigns.service.js';
import { HouseAdsService } from '../campaigns/house-ads.service.js';
import { AdChargesService } from '../charging/ad-charges.service.js';
import { RateTiersService } from '../serving/rate-tiers.service.js';
import { findView, isLive, lockViews, type View } from '../serving/view.js';
import { type Linked, AdLinksService } from './ad-links.service.js';

@Injectable()
export class ClicksService {
  constructor(
    private readonly links: AdLinksService,
    private readonly campaigns: CampaignsService,
    private readonly houseAds: HouseAdsService,
    private readonly adCharges: AdChargesService,
    private readonly tiers: RateTiersService,
    private readonly clock: Clock,
  ) {}

  /** Returns where a link leads, and counts a person's first click on a confirmed view. */
  async follow(ctx: SystemContext, token: string, isPerson: boolean): Promise<string | undefined> {
    const linked = this.links.read(token);
    if (!linked) return undefined;
    const campaign = await this.campaigns.find(ctx, linked.campaignId);
    if (!campaign) return (await this.houseAds.find(ctx, linked.campaignId))?.destinationUrl;

    const address =
      campaign.targetType === 'surveys' ? this.links.to('s', linked) : campaign.approvedUrl;
    if (!address) return undefined;
    if (isPerson && this.awaitsClick(await findView(ctx.db, linked.id)))
      await this.count(ctx, linked);
    return address;
  }

  private awaitsClick(view: View | undefined): view is View {
    return isLive(view, this.clock.millis()) && !view.clickedAt;
  }

  private count(ctx: SystemContext, { id }: Linked): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const [view] = await lockViews(tx.db, [id]);
      if (!this.awaitsClick(view)) return;
      await this.adCharges.settle(tx, [view], (batch) => {
        batch.click(view);
        if (view.targetType === 'clicks' && !batch.obstacleTo(view)) batch.charge(view);
      });
      await this.tiers.countClick(tx, view.publisherId);
    });
  }
}
