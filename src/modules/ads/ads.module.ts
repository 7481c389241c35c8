import { FeatureModule } from '../../platform/index.js';
import { LicensingModule } from '../core/licensing/index.js';
import { AdAccountsService } from './accounts/ad-accounts.service.js';
import { AdvertisersController } from './accounts/advertisers.controller.js';
import { PublishersController } from './accounts/publishers.controller.js';
import { ClicksService } from './conversions/clicks.service.js';
import { JoinTrackingService } from './conversions/join-tracking.service.js';
import { AdLinksController } from './conversions/ad-links.controller.js';
import { AdLinksService } from './conversions/ad-links.service.js';
import { SignUpController } from './accounts/sign-up.controller.js';
import { adData, adEntities } from './ad-data.js';
import { CampaignsController } from './campaigns/campaigns.controller.js';
import { CampaignsService } from './campaigns/campaigns.service.js';
import { HouseAdsController } from './campaigns/house-ads.controller.js';
import { HouseAdsService } from './campaigns/house-ads.service.js';
import { CampaignReviewController } from './campaigns/campaign-review.controller.js';
import { CaptchasService } from './captcha/captchas.service.js';
import { ConfirmedViewsService } from './charging/confirmed-views.service.js';
import { AdChargesService } from './charging/ad-charges.service.js';
import { AdLedgerService } from './charging/ad-ledger.service.js';
import { AdCreditsService } from './charging/ad-credits.service.js';
import { AdReviewController } from './charging/ad-review.controller.js';
import { PublisherApiController } from './publisher-api/publisher-api.controller.js';
import { AdReportsController } from './reports/ad-reports.controller.js';
import { AdReportsService } from './reports/ad-reports.service.js';
import { AdServerService } from './serving/ad-server.service.js';
import { ViewConfirmationsService } from './serving/view-confirmations.service.js';
import { RateTiersService } from './serving/rate-tiers.service.js';
import { ViewTokensService } from './serving/view-tokens.service.js';
import { WithholdingService } from './charging/withholding.service.js';
import { ConnectClient } from './stripe/connect.client.js';
import { ConnectedAccountsController } from './stripe/connected-accounts.controller.js';
import { ConnectedAccountsService } from './stripe/connected-accounts.service.js';
import { ContestedPaymentsController } from './stripe/contested-payments.controller.js';
import { ContestedPaymentsService } from './stripe/contested-payments.service.js';
import { AdModesService } from './stripe/ad-modes.service.js';
import { MoneySummaryService } from './stripe/money-summary.service.js';
import { PayoutsController } from './stripe/payouts.controller.js';
import { TransfersService } from './stripe/transfers.service.js';
import { PayoutsService } from './stripe/payouts.service.js';
import { CreditPurchasesService } from './stripe/credit-purchases.service.js';
import { AdPaymentsController } from './stripe/ad-payments.controller.js';
import { SurveyResultsController } from './surveys/survey-results.controller.js';
import { SurveysService } from './surveys/surveys.service.js';
import { LiveAdsService } from './targeting/live-ads.service.js';
import { adsFeature } from './ads.feature.js';
import { AdRevenueController } from './reports/ad-revenue.controller.js';
import { SurveyPageController } from './surveys/survey-page.controller.js';
import { VocabularyController } from './campaigns/vocabulary.controller.js';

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
    AdLinksController,
    AdReviewController,
    PayoutsController,
    PublisherApiController,
    PublishersController,
    AdRevenueController,
    VocabularyController,
    AdReportsController,
    CampaignReviewController,
    SignUpController,
    SurveyPageController,
    SurveyResultsController,
  ],
  providers: [
    AdAccountsService,
    ConfirmedViewsService,
    AdServerService,
    AdChargesService,
    AdLedgerService,
    CampaignsService,
    CaptchasService,
    ClicksService,
    ViewConfirmationsService,
    ConnectClient,
    ConnectedAccountsService,
    ContestedPaymentsService,
    AdCreditsService,
    HouseAdsService,
    LiveAdsService,
    JoinTrackingService,
    AdLinksService,
    AdModesService,
    MoneySummaryService,
    PayoutsService,
    CreditPurchasesService,
    RateTiersService,
    AdReportsService,
    SurveysService,
    TransfersService,
    ViewTokensService,
    WithholdingService,
  ],
})
export class AdsModule {}
