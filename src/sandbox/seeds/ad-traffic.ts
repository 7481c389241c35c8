import { randomInt } from 'node:crypto';
import { DAY } from '../../platform/index.js';
import type { StripeStandIn } from '../stripe/stand-in.js';
import { until } from '../until.js';
import type { Stage } from './stage.js';

const DOLLAR = 1_000_000;
const BOT_ID = '1180000000000000001';

const CAMPAIGN = {
  name: 'Winter sale',
  target_type: 'views',
  bid_micros: DOLLAR / 4,
  banner_url: 'https://shop.example/banner.png',
  button_name: 'See the lamps',
  destination_url: 'https://shop.example/',
};

/** A demo advertiser and a demo publisher, whose views go through the real publisher API. */
export class AdTraffic {
  private constructor(
    private readonly stage: Stage,
    private readonly campaignsPath: string,
    private readonly campaignId: string,
    private readonly publisherKey: string,
  ) {}

  static async open(stage: Stage): Promise<AdTraffic> {
    const owner_user_id = stage.demo.guild.ownerId;
    const shop = await stage.api('POST', '/v1/advertisers', { name: 'Lamp Shop', owner_user_id });
    const credit = { amount_micros: 100 * DOLLAR, reason: 'Welcome credit' };
    await stage.api('POST', `/v1/advertisers/${shop.id}/credits`, credit);
    const path = `/v1/advertisers/${shop.id}/campaigns`;
    const campaign = await stage.api('POST', path, CAMPAIGN);
    await stage.api('POST', `/v1/campaigns/${campaign.id}/approval`, {});
    const bot = { name: 'Quiz Bot', owner_user_id };
    const { api_key } = await stage.api<{ api_key: string }>('POST', '/v1/publishers', bot);
    return new AdTraffic(stage, path, campaign.id, api_key);
  }

  /** A second advertiser pays by card and spends some of it. Then the card's issuer warns of fraud. */
  static async contest(stage: Stage, stripe: StripeStandIn): Promise<void> {
    const owner_user_id = stage.member(1);
    const shop = await stage.api('POST', '/v1/advertisers', { name: 'Gem Bazaar', owner_user_id });
    const account = `/v1/advertisers/${shop.id}`;
    const order = { amount_micros: 80 * DOLLAR };
    const { url } = await stage.api<{ url: string }>('POST', `${account}/checkouts`, order);
    const session = stripe.checkout.at(url);
    stripe.checkout.complete(session);
    await until(async () => {
      return (await stage.api<{ balance_micros: number }>('GET', account)).balance_micros > 0;
    });

    const path = `${account}/campaigns`;
    const campaign = await stage.api('POST', path, { ...CAMPAIGN, bid_micros: 12 * DOLLAR });
    await stage.api('POST', `/v1/campaigns/${campaign.id}/approval`, {});
    const bot = { name: 'Dice Bot', owner_user_id, stripe_account_id: stripe.transfers.connect() };
    const { api_key } = await stage.api<{ api_key: string }>('POST', '/v1/publishers', bot);
    await new AdTraffic(stage, path, campaign.id, api_key).playDay(0);
    await stage.api('POST', `${path}/${campaign.id}/pause`, {});
    stripe.fraudWarnings.warn(stripe.oneOffOrders.chargeOf(session));
  }

  async playDay(day: number): Promise<void> {
    const views = 2 + Math.floor(day / 4) + randomInt(3);
    await Promise.all(Array.from({ length: views }, () => this.view()));
  }

  /** No demo campaign is left running, so none outbids the one that a newcomer makes. */
  async finish(): Promise<void> {
    await this.stage.api('POST', `${this.campaignsPath}/${this.campaignId}/pause`, {});
    await this.stage.api('POST', this.campaignsPath, {
      ...CAMPAIGN,
      name: 'Reading lamps',
      target_type: 'clicks',
      button_name: 'Light up your desk',
      embed_color: '#0e7490',
      topics: ['education'],
      total_budget_micros: 50 * DOLLAR,
    });
  }

  private async view(): Promise<void> {
    const { discord } = this.stage.demo.guild;
    const key = { authorization: `Bearer ${this.publisherKey}` };
    const visit = {
      external_bot_id: BOT_ID,
      event_id: discord.newId(),
      user_id: discord.newId(discord.clock.millis() - 400 * DAY),
      guild_id: discord.newId(),
      language: 'en',
    };
    const place = { guild_name: 'Quiz Night', guild_description: '', guild_roles: [] };
    const { view_token } = await this.stage.api<{ view_token: string | null }>(
      'POST',
      '/v1/ads/request',
      { ...visit, ...place },
      key,
    );
    if (!view_token) return;
    const delivery = { view_token, display_status: 'sent', message_id: discord.newId() };
    await this.stage.api('POST', '/v1/views/confirm', { ...visit, ...delivery }, key);
  }
}
