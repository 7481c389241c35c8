import { Injectable } from '@nestjs/common';
import { Clock, inTransaction, type SystemContext } from '../../../platform/index.js';
import { Campaigns } from '../campaigns/campaigns.js';
import { HouseAds } from '../campaigns/house-ads.js';
import { Billing } from '../money/billing.js';
import { RateTiers } from '../serving/rate-tiers.js';
import { findView, isLive, lockViews, type View } from '../serving/view.js';
import { type Linked, Links } from './links.js';

@Injectable()
export class Clicks {
  constructor(
    private readonly links: Links,
    private readonly campaigns: Campaigns,
    private readonly houseAds: HouseAds,
    private readonly billing: Billing,
    private readonly tiers: RateTiers,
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
      await this.billing.settle(tx, [view], (till) => {
        till.click(view);
        if (view.targetType === 'clicks' && !till.obstacleTo(view)) till.charge(view);
      });
      await this.tiers.countClick(tx, view.publisherId);
    });
  }
}
