import { Injectable } from '@nestjs/common';
import {
  Clock,
  defineRefusal,
  inTransaction,
  newestFirst,
  newId,
  notFound,
  olderThan,
  type Slice,
  type SystemContext,
} from '../../../platform/index.js';
import { HOUSE, LiveAdsService } from '../targeting/live-ads.service.js';
import { HouseAd } from './campaign.entities.js';

export const tooManyHouseAds = defineRefusal(
  'too_many_house_ads',
  'conflict',
  'Too many house ads',
);

const MAX_HOUSE_ADS = 100;

@Injectable()
export class HouseAdsService {
  constructor(
    private readonly liveAds: LiveAdsService,
    private readonly clock: Clock,
  ) {}

  add(ctx: SystemContext, draft: Omit<HouseAd, 'id' | 'createdAt'>): Promise<HouseAd> {
    return inTransaction(ctx, async (tx) => {
      if ((await tx.db.em.count(HouseAd)) >= MAX_HOUSE_ADS) {
        throw tooManyHouseAds(`There may be ${MAX_HOUSE_ADS} house ads. Delete one first.`);
      }
      const ad = { ...draft, id: newId(), createdAt: this.clock.now() };
      await tx.db.em.insert(HouseAd, ad);
      await this.liveAds.changed(tx, [HOUSE]);
      return ad;
    });
  }

  find({ db }: SystemContext, id: string): Promise<HouseAd | null> {
    return db.em.findOne(HouseAd, { id });
  }

  list({ db }: SystemContext, slice: Slice): Promise<HouseAd[]> {
    return db.em.find(HouseAd, olderThan(slice), newestFirst(slice));
  }

  remove(ctx: SystemContext, id: string): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      if (!(await tx.db.em.nativeDelete(HouseAd, { id }))) {
        throw notFound('There is no such house ad.');
      }
      await this.liveAds.changed(tx, [HOUSE]);
    });
  }
}
