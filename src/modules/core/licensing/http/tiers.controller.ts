import { Controller, Get } from '@nestjs/common';
import { includesTier, Operation } from '../../../../platform/index.js';
import { OffersService, PAID_TIERS } from '../offers.service.js';
import { PricesService } from '../prices/prices.service.js';
import { contentsOf, summaryOf } from '../tier-contents.js';
import { presentPrice, tierList } from './plan-choices.schemas.js';

@Controller('v1/tiers')
export class TiersController {
  constructor(
    private readonly offers: OffersService,
    private readonly prices: PricesService,
  ) {}

  @Get()
  @Operation({
    id: 'listTiers',
    summary: 'List the tiers, with what each brings and costs',
    access: 'public',
    reply: tierList,
  })
  async tiers() {
    const onSale = await this.prices.onSale();
    const data = PAID_TIERS.map((tier) => {
      const offers = onSale.filter((offer) => offer.tier === tier);
      return {
        tier,
        summary: summaryOf(tier),
        features: contentsOf(tier),
        free: includesTier(this.offers.defaultTier, tier),
        on_sale: offers.length > 0,
        prices: offers.flatMap(({ store, price }) =>
          price ? { provider: store, ...presentPrice(price) } : [],
        ),
      };
    });
    return { data, next_cursor: null };
  }
}
