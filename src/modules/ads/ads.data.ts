import { Injectable } from '@nestjs/common';
import {
  DAY,
  HOUR,
  On,
  platformData,
  type RetentionRule,
  retentionRules,
} from '../../platform/index.js';
import { Advertiser, Publisher } from './accounts/accounts.entities.js';
import { CampaignRow, HouseAd } from './campaigns/campaign.entities.js';
import { Challenge, Strikes } from './captcha/captcha.entities.js';
import { Tally } from './reports/tally.entity.js';
import { ViewRow } from './serving/view.entity.js';
import { Payout, Purchase } from './stripe/stripe.entities.js';
import { SurveyResponse } from './surveys/response.entity.js';

const NOBODY = 'Nothing about people.';

/** Each table, with what it holds of people. */
const TABLES = [
  [Advertiser, "The owner's user id."],
  [Publisher, "The owner's user id and Stripe account."],
  [CampaignRow, NOBODY],
  [HouseAd, NOBODY],
  [ViewRow, 'Who was shown which ad in which server, for caps and fraud checks, for 90 days.'],
  [Challenge, 'Who was set a captcha, for up to three hours.'],
  [Strikes, 'Who failed a captcha, for up to three hours.'],
  [SurveyResponse, 'What people answered. It can be traced to them while its view is kept.'],
  [Tally, NOBODY],
  [Purchase, NOBODY],
  [Payout, "The publisher's Stripe account."],
] as const;

export const adEntities = TABLES.map(([entity]) => entity);
export const adData = TABLES.map(([entity, holds]) => platformData(entity, holds));

@Injectable()
export class AdRetention {
  @On(retentionRules)
  rules(): RetentionRule[] {
    return [
      // Longer than the longest stay and the longest hold, so those can still be settled or voided.
      { table: 'ad_views', column: 'served_at', keepMs: 90 * DAY },
      { table: 'ad_challenges', column: 'expires_at', keepMs: HOUR },
      { table: 'ad_strikes', column: 'expires_at', keepMs: HOUR },
    ];
  }
}
