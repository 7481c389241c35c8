import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  Clock,
  type Context,
  Log,
  ScopesService,
  SECOND,
  SignalsService,
} from '../../../platform/index.js';
import { isAheadOfPace, obstacleTo, type Offer, type Terms } from '../campaigns/campaign.js';
import { HouseAd } from '../campaigns/campaign.entities.js';
import { loadOffers } from '../campaigns/campaign.store.js';
import { Auction } from './auction.js';
import type { Audience } from './vocabulary.js';

/** Stands in for an advertiser's id where the ad is the operator's own. */
export const HOUSE = '0';

const TOPIC = 'ads.inventory';
/** How late this process may learn of what other processes have spent. */
const FRESH_FOR_MS = 10 * SECOND;

/**
 * The ads that can be shown, in memory, so that choosing one costs no query. It only chooses:
 * billing checks every limit again, under a lock.
 */
@Injectable()
export class LiveAdsService {
  private readonly offers = new Map<string, Offer>();
  private readonly balances = new Map<string, number>();
  private houseAds: readonly HouseAd[] = [];
  private auction = new Auction([]);
  /** The advertisers whose campaigns have changed since they were read. */
  private stale: Set<string> | 'all' = 'all';
  private loading: Promise<void> | undefined;
  private changeIsLoading = false;
  private loadedAt = 0;

  constructor(
    private readonly signals: SignalsService,
    private readonly scopes: ScopesService,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    signals.listen(TOPIC, (advertiserId) => {
      if (advertiserId === undefined) this.stale = 'all';
      else if (this.stale !== 'all') this.stale.add(advertiserId);
    });
  }

  /** Tells every process, once the transaction commits. */
  changed({ db }: Context, advertiserIds: readonly string[]): Promise<void> {
    return this.signals.send(db, TOPIC, advertiserIds);
  }

  /** Takes in what this process has just billed. */
  noteSpending(terms: Terms, balance: number): void {
    const { spent, spendDay, spentThatDay } = terms;
    const offer = this.offers.get(terms.id);
    if (offer) Object.assign(offer, { spent, spendDay, spentThatDay });
    this.balances.set(terms.advertiserId, balance);
  }

  /** Waits for every change announced so far. The routine refresh is not waited for. */
  async catchUp(): Promise<void> {
    const hasNews = this.stale === 'all' || this.stale.size > 0;
    if (hasNews || this.changeIsLoading) await this.loading;
    if (hasNews) await this.load();
    if (!this.loading && this.clock.millis() - this.loadedAt > FRESH_FOR_MS) {
      this.load(true).catch((error: unknown) => this.log.warn({ err: error }, 'Ads not reloaded'));
    }
  }

  pick(audience: Audience, now: number): Offer | undefined {
    return this.auction.draw(
      audience,
      (offer) =>
        !obstacleTo(offer, this.balances.get(offer.advertiserId) ?? 0, now) &&
        !isAheadOfPace(offer, now),
    );
  }

  pickHouseAd({ languages }: Audience): HouseAd | undefined {
    const fitting = this.houseAds.filter(
      (ad) => ad.languages.length === 0 || ad.languages.some((code) => languages.includes(code)),
    );
    return fitting.length > 0 ? fitting[randomInt(fitting.length)] : undefined;
  }

  private load(isRoutine = false): Promise<void> {
    if (this.loading) return this.loading;
    const whose = isRoutine || this.stale === 'all' ? undefined : this.stale;
    this.stale = new Set();
    this.changeIsLoading = !isRoutine;
    this.loading = this.read(whose)
      .catch((error: unknown) => {
        this.stale = 'all';
        throw error;
      })
      .finally(() => {
        this.loading = undefined;
        this.changeIsLoading = false;
      });
    return this.loading;
  }

  private async read(whose: ReadonlySet<string> | undefined): Promise<void> {
    const { db } = this.scopes.system();
    if (!whose || whose.has(HOUSE)) this.houseAds = await db.em.findAll(HouseAd);
    const offers = await loadOffers(db, this.clock.now(), whose);

    for (const { id, advertiserId } of this.offers.values()) {
      if (!whose || whose.has(advertiserId)) this.offers.delete(id);
    }
    for (const offer of offers) {
      this.balances.set(offer.advertiserId, offer.balance);
      // New credit is announced, so until then such an offer would only slow every draw.
      if (offer.balance >= offer.bid) this.offers.set(offer.id, offer);
    }
    this.auction = new Auction(this.offers.values());
    if (!whose) this.loadedAt = this.clock.millis();
  }
}
