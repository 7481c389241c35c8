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
import { WithholdingService } from './money/withholding.service.js';
import { ConnectClient } from './stripe/connect.client.js';
import { ConnectedAccountsController } from './stripe/connected-accounts.controller.js';
import { ConnectedAccountsService } from './stripe/connected-accounts.service.js';
import { ContestedPaymentsController } from './stripe/contested-payments.controller.js';
import { ContestedPaymentsService } from './stripe/contested-payments.service.js';
import { ModesService } from './stripe/modes.service.js';
import { MoneySummaryService } from './stripe/money-summary.service.js';
import { PayoutsController } from './stripe/payouts.controller.js';
import { TransfersService } from './stripe/transfers.service.js';
import { Payouts } from './stripe/payouts.js';
import { Purchases } from './stripe/purchases.js';
import { AdPaymentsController } from './stripe/stripe.controller.js';
import { SurveyPageController, SurveyResultsController } from './surveys/surveys.controller.js';
import { Surveys } from './surveys/surveys.js';
import { Inventory } from './targeting/inventory.js';
import { adsFeature } from './ads.feature.js';
import { AdRevenueController } from './reports/ad-revenue.controller.js';

@FeatureModule(adsFeature, {
  imports: [LicensingModule],
  entities: adEntities,
  data: adData,
  controllers: [
    AdPaymentsController,
    AdvertisersController,
    CampaignsController,
    ConnectedAccountsController,
    ContestedPaymentsController,
    HouseAdsController,
    LinksController,
    OversightController,
    PayoutsController,
    PublisherApiController,
    PublishersController,
    AdRevenueController,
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
    ConnectClient,
    ConnectedAccountsService,
    ContestedPaymentsService,
    Credits,
    HouseAds,
    Inventory,
    Joins,
    Links,
    ModesService,
    MoneySummaryService,
    Payouts,
    Purchases,
    RateTiers,
    Reports,
    Surveys,
    TransfersService,
    ViewTokens,
    WithholdingService,
  ],
})
export class AdsModule {}
