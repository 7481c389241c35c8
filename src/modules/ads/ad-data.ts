import { DAY, deletedAfter, HOUR, platformData, stays } from '../../platform/index.js';
import { Advertiser, Publisher } from './accounts/accounts.entities.js';
import { CampaignRow, HouseAd } from './campaigns/campaign.entities.js';
import { Challenge, Strikes } from './captcha/captcha.entities.js';
import { Tally } from './reports/tally.entities.js';
import { ViewRow } from './serving/view.entities.js';
import { Payout, Purchase, WithheldEarnings } from './stripe/stripe.entities.js';
import { SurveyResponse } from './surveys/response.entities.js';

const NOBODY = 'Nothing about people.';

/** Each table, with what it holds of people and for how long. */
const TABLES = [
  [
    Advertiser,
    "The owner's user id.",
    stays('One row for each account, which its book and payments name.'),
  ],
  [
    Publisher,
    "The owner's user id and Stripe account.",
    stays('One row for each account, which its book and payments name.'),
  ],
  [
    CampaignRow,
    NOBODY,
    stays('At most 10,000 for each advertiser. Charges and reports name them.'),
  ],
  [HouseAd, NOBODY, stays('At most 100, until the operator deletes them.')],
  [
    ViewRow,
    'Who was shown which ad in which server, for caps and fraud checks, for 90 days.',
    // Longer than the longest stay and the longest hold, so those can still be settled or voided.
    deletedAfter(90 * DAY, { what: 'Who was shown which ad', from: 'served_at', foundBy: 'index' }),
  ],
  [
    Challenge,
    'Who was set a captcha, for up to three hours.',
    deletedAfter(HOUR, {
      what: 'Captchas, from their expiry',
      from: 'expires_at',
      foundBy: 'index',
    }),
  ],
  [
    Strikes,
    'Who failed a captcha, for up to three hours.',
    deletedAfter(HOUR, {
      what: 'Wrong answers to captchas, from their expiry',
      from: 'expires_at',
      foundBy: 'index',
    }),
  ],
  [
    SurveyResponse,
    'What people answered. It can be traced to them while its view is kept.',
    stays(
      'What the advertiser paid for. Each also keeps its person from answering that survey twice.',
    ),
  ],
  [
    Tally,
    NOBODY,
    stays(
      'One row for each day, campaign and bot: the accounting record behind charges and payouts.',
    ),
  ],
  [
    Purchase,
    NOBODY,
    stays('Payments are tax records, and a late refund or dispute must find its own.'),
  ],
  [Payout, "The publisher's Stripe account.", stays('Payouts are tax records.')],
  [
    WithheldEarnings,
    NOBODY,
    stays('One row for each contested payment, publisher and day: why earnings were not paid.'),
  ],
] as const;

export const adEntities = TABLES.map(([entity]) => entity);
export const adData = TABLES.map(([entity, holds, retention]) =>
  platformData(entity, holds, retention),
);
