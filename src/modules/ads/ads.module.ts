import { FeatureModule } from '../../platform/index.js';
import { LicensingModule } from '../licensing/index.js';
import { Accounts } from './accounts/accounts.js';
import { AdvertisersController } from './accounts/advertisers.controller.js';
import { PublishersController } from './accounts/publishers.controller.js';
import { Clicks } from './actions/clicks.js';
import { Joins } from './actions/joins.js';
import { LinksController } from './actions/links.controller.js';
import { Links } from './actions/links.js';
import { SignUpController } from './accounts/sign-up.controller.js';
import { adData, adEntities } from './ads.data.js';
import { CampaignsController } from './campaigns/campaigns.controller.js';
import { Campaigns } from './campaigns/campaigns.js';
import { HouseAdsController } from './campaigns/house-ads.controller.js';
import { HouseAds } from './campaigns/house-ads.js';
import { ReviewController } from './campaigns/review.controller.js';
import { Captchas } from './captcha/captchas.js';
import { AdEvents } from './money/ad-events.js';
import { Billing } from './money/billing.js';
import { Book } from './money/book.js';
import { Credits } from './money/credits.js';
import { OversightController } from './money/oversight.controller.js';
import { PublisherApiController } from './publisher-api/publisher-api.controller.js';
import { ReportsController } from './reports/reports.controller.js';
import { Reports } from './reports/reports.js';
import { AdServer } from './serving/ad-server.js';
import { Confirmations } from './serving/confirmations.js';
import { RateTiers } from './serving/rate-tiers.js';
import { ViewTokens } from './serving/view-tokens.js';
import { Payouts } from './stripe/payouts.js';
import { Purchases } from './stripe/purchases.js';
import { AdPaymentsController } from './stripe/stripe.controller.js';
import { SurveyPageController, SurveyResultsController } from './surveys/surveys.controller.js';
import { Surveys } from './surveys/surveys.js';
import { Inventory } from './targeting/inventory.js';
import { adsFeature } from './ads.feature.js';

@FeatureModule(adsFeature, {
  imports: [LicensingModule],
  entities: adEntities,
  data: adData,
  controllers: [
    AdPaymentsController,
    AdvertisersController,
    CampaignsController,
    HouseAdsController,
    LinksController,
    OversightController,
    PublisherApiController,
    PublishersController,
    ReportsController,
    ReviewController,
    SignUpController,
    SurveyPageController,
    SurveyResultsController,
  ],
  providers: [
    Accounts,
    AdEvents,
    AdServer,
    Billing,
    Book,
    Campaigns,
    Captchas,
    Clicks,
    Confirmations,
    Credits,
    HouseAds,
    Inventory,
    Joins,
    Links,
    Payouts,
    Purchases,
    RateTiers,
    Reports,
    Surveys,
    ViewTokens,
  ],
})
export class AdsModule {}
