import {
  fundingObstacle,
  type Obstacle,
  obstacleTo,
  passesDailyBudget,
  spentToday,
  type Terms,
} from '../campaigns/campaign.js';
import { dayOf } from '../days.js';
import type { View } from '../serving/view.js';
import { publisherShare } from './micros.js';

export interface Receipt {
  /** The advertiser can no longer pay this campaign's bid. */
  readonly autoPaused: boolean;
  readonly dailyCapReached: boolean;
}

/** A change to one day's figures of one campaign on one bot. */
export interface TallyChange {
  readonly view: View;
  readonly day: number;
  readonly views?: number;
  readonly clicks?: number;
  readonly charges?: number;
  readonly spent?: number;
  readonly earned?: number;
}

/** The campaigns and balances that one transaction has locked, and what it does to them. */
export class ChargeBatch {
  readonly charged: View[] = [];
  readonly tallies: TallyChange[] = [];
  /** The advertisers of campaigns that have just stopped, or may start again. */
  readonly news = new Set<string>();

  constructor(
    readonly campaigns: ReadonlyMap<string, Terms>,
    private readonly balances: Map<string, number>,
    readonly now: number,
  ) {}

  balanceOf({ advertiserId }: { advertiserId: string }): number {
    return this.balances.get(advertiserId) ?? 0;
  }

  obstacleTo(view: View): Obstacle | undefined {
    return obstacleTo(this.termsOf(view), this.balanceOf(view), this.now, view.price);
  }

  /** For what is owed even though the campaign has stopped meanwhile. */
  canFund(view: View): boolean {
    return !fundingObstacle(this.termsOf(view), this.balanceOf(view), this.now, view.price);
  }

  confirm(view: View, messageId: string): void {
    view.state = 'confirmed';
    view.messageId = messageId;
    view.confirmedAt = new Date(this.now);
    this.termsOf(view).views += 1;
    this.tallies.push({ view, day: dayOf(this.now), views: 1 });
  }

  click(view: View): void {
    view.clickedAt = new Date(this.now);
    this.tallies.push({ view, day: dayOf(this.now), clicks: 1 });
  }

  charge(view: View): Receipt {
    if (view.chargedAt || !this.canFund(view)) throw new Error('This view cannot be charged.');
    const terms = this.termsOf(view);
    terms.spentThatDay = spentToday(terms, this.now);
    terms.spendDay = Math.max(terms.spendDay, dayOf(this.now));
    view.chargedAt = new Date(this.now);
    this.charged.push(view);
    this.book(view, dayOf(this.now), 1);

    const autoPaused = this.balanceOf(view) < terms.bid;
    if (autoPaused) this.news.add(view.advertiserId);
    return { autoPaused, dailyCapReached: passesDailyBudget(terms, this.now, terms.bid) };
  }

  /** Takes a view, its click and its charge out of the figures of the days on which they fell. */
  void(view: View): void {
    const { confirmedAt, clickedAt, chargedAt } = view;
    view.state = 'voided';
    this.termsOf(view).views -= 1;
    if (confirmedAt) this.tallies.push({ view, day: dayOf(confirmedAt.getTime()), views: -1 });
    if (clickedAt) this.tallies.push({ view, day: dayOf(clickedAt.getTime()), clicks: -1 });
    if (chargedAt) this.book(view, dayOf(chargedAt.getTime()), -1);
    this.news.add(view.advertiserId);
  }

  private book(view: View, day: number, sign: 1 | -1): void {
    const terms = this.termsOf(view);
    const spent = sign * view.price;
    terms.spent += spent;
    terms.charges += sign;
    if (sign > 0 || day === terms.spendDay) terms.spentThatDay += spent;
    this.balances.set(view.advertiserId, this.balanceOf(view) - spent);
    this.tallies.push({ view, day, charges: sign, spent, earned: sign * publisherShare(view) });
  }

  private termsOf({ campaignId }: View): Terms {
    const terms = this.campaigns.get(campaignId);
    if (!terms) throw new Error('The campaign of this view is not locked.');
    return terms;
  }
}
