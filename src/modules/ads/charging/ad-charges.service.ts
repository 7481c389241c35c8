import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock, rowsOf, type SystemContext } from '../../../platform/index.js';
import { type Draft, FEES, LedgerService, payOut } from '../../core/ledger/index.js';
import type { Terms } from '../campaigns/campaign.js';
import { lockTerms } from '../campaigns/campaign.store.js';
import type { View } from '../serving/view.js';
import { LiveAdsService } from '../targeting/live-ads.service.js';
import { accountOf, inBook } from './ad-ledger.service.js';
import { publisherShare } from './micros.js';
import { type TallyChange, ChargeBatch } from './charge-batch.js';

const POSTING_KINDS = {
  views: 'ad_view',
  clicks: 'ad_click',
  joins: 'ad_join',
  stays: 'ad_stay',
  surveys: 'ad_survey',
} as const;

/** The one place where ads are charged for. */
@Injectable()
export class AdChargesService {
  constructor(
    private readonly ledger: LedgerService,
    private readonly liveAds: LiveAdsService,
    private readonly clock: Clock,
  ) {}

  /**
   * Locks the campaigns and accounts of views that the caller has locked, lets `decide` fill the
   * batch, and stores what it did. Credit and budgets are checked under these locks, so no race
   * passes them.
   */
  async settle<Result>(
    tx: SystemContext,
    views: readonly View[],
    decide: (batch: ChargeBatch) => Result,
  ): Promise<Result> {
    const campaigns = await lockTerms(tx.db, new Set(views.map(({ campaignId }) => campaignId)));
    const advertiserIds = [...new Set(views.map(({ advertiserId }) => advertiserId))];
    const balances = await this.ledger.lock(inBook(tx), [
      ...advertiserIds.map((id) => accountOf('advertiser', id)),
      ...views.map(({ publisherId }) => accountOf('publisher', publisherId)),
    ]);
    const batch = new ChargeBatch(
      new Map(campaigns.map((terms) => [terms.id, terms])),
      new Map(advertiserIds.map((id, index) => [id, Number(balances[index])])),
      this.clock.millis(),
    );
    const result = decide(batch);

    const postings = await this.ledger.postMany(inBook(tx), batch.charged.map(postingOf));
    batch.charged.forEach((view, index) => (view.postingId = postings[index]?.id ?? null));
    await tx.db.run(sql`
      with viewed as (${viewsUpdate(views)}), spending as (${campaignsUpdate(campaigns)})
      ${talliesUpsert(batch.tallies)}`);

    await this.liveAds.changed(tx, [...batch.news]);
    tx.db.afterCommit(() => {
      for (const terms of campaigns) this.liveAds.noteSpending(terms, batch.balanceOf(terms));
    });
    return result;
  }
}

function postingOf(view: View): Draft {
  const share = publisherShare(view);
  return {
    key: `ad:${view.id}`,
    kind: POSTING_KINDS[view.targetType],
    legs: payOut(accountOf('advertiser', view.advertiserId), [
      { account: accountOf('publisher', view.publisherId), amount: BigInt(share) },
      { account: FEES, amount: BigInt(view.price - share) },
    ]),
  };
}

function viewsUpdate(views: readonly View[]) {
  const next = rowsOf('next', views, {
    id: ['bigint', ({ id }) => id],
    state: ['text', ({ state }) => state],
    message_id: ['text', ({ messageId }) => messageId],
    confirmed: ['bigint', ({ confirmedAt }) => confirmedAt?.getTime()],
    clicked: ['bigint', ({ clickedAt }) => clickedAt?.getTime()],
    charged: ['bigint', ({ chargedAt }) => chargedAt?.getTime()],
    posting_id: ['bigint', ({ postingId }) => postingId],
  });
  return sql`
    update ad_views
    set state = next.state, message_id = next.message_id, posting_id = next.posting_id,
      confirmed_at = instant_of(next.confirmed), clicked_at = instant_of(next.clicked),
      charged_at = instant_of(next.charged)
    from ${next} where ad_views.id = next.id`;
}

function campaignsUpdate(campaigns: readonly Terms[]) {
  const next = rowsOf('next', campaigns, {
    id: ['bigint', ({ id }) => id],
    spent: ['bigint', ({ spent }) => spent],
    spend_day: ['integer', ({ spendDay }) => spendDay],
    spent_that_day: ['bigint', ({ spentThatDay }) => spentThatDay],
    views: ['bigint', ({ views }) => views],
    charges: ['bigint', ({ charges }) => charges],
  });
  return sql`
    update ad_campaigns
    set spent = next.spent, spend_day = next.spend_day, spent_that_day = next.spent_that_day,
      views = next.views, charges = next.charges
    from ${next} where ad_campaigns.id = next.id`;
}

function talliesUpsert(changes: readonly TallyChange[]) {
  const change = rowsOf('change', changes, {
    campaign_id: ['bigint', ({ view }) => view.campaignId],
    day: ['integer', ({ day }) => day],
    publisher_id: ['bigint', ({ view }) => view.publisherId],
    bot_id: ['text', ({ view }) => view.botId],
    advertiser_id: ['bigint', ({ view }) => view.advertiserId],
    views: ['integer', ({ views = 0 }) => views],
    clicks: ['integer', ({ clicks = 0 }) => clicks],
    charges: ['integer', ({ charges = 0 }) => charges],
    spent: ['bigint', ({ spent = 0 }) => spent],
    earned: ['bigint', ({ earned = 0 }) => earned],
  });
  return sql`
    insert into ad_tallies as tally
      (campaign_id, day, publisher_id, bot_id, advertiser_id, views, clicks, charges, spent, earned)
    select campaign_id, day, publisher_id, bot_id, advertiser_id,
      sum(views), sum(clicks), sum(charges), sum(spent), sum(earned)
    from ${change} group by 1, 2, 3, 4, 5
    on conflict (campaign_id, day, publisher_id, bot_id) do update
    set views = tally.views + excluded.views, clicks = tally.clicks + excluded.clicks,
      charges = tally.charges + excluded.charges, spent = tally.spent + excluded.spent,
      earned = tally.earned + excluded.earned`;
}
