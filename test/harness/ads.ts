import { expect, vi } from 'vitest';
import { CaptchasService } from '../../src/modules/ads/captcha/captchas.service.js';
import { DAY } from '../../src/platform/index.js';

export const BOT = '1180000000000000001';
export const SHOP = 'https://shop.example/offer?from=discord';
export const CAPTCHA = 'K7MW4A';

let languages = 0;

/** Each market speaks a language of its own, so that it sees no other test's campaigns. */
function newLanguage() {
  languages += 1;
  return String.fromCharCode(107 + Math.floor(languages / 26), 97 + (languages % 26));
}

/** The id of a Discord account that is this old. */
export function userId(world, ageMs = 400 * DAY) {
  return world.discord.newId(world.clock.millis() - ageMs);
}

/** A publisher's bot, which sends its key as a bearer token or in the body. */
export class Bot {
  constructor(world, publisher, language, dialect) {
    Object.assign(this, { world, language, dialect, id: publisher.id, key: publisher.api_key });
  }

  static async open(world, language, dialect = 'bearer', terms = {}) {
    const owner = { name: 'Quiz bot', owner_user_id: userId(world), captcha_required: false };
    const publisher = await world.api.ok('POST', '/v1/publishers', { ...owner, ...terms });
    return new Bot(world, publisher, language, dialect);
  }

  get api() {
    return this.world.api.as(this.key);
  }

  call(path, fields, key = this.key, api = this.world.api) {
    const body = { external_bot_id: BOT, ...fields };
    return this.dialect === 'bearer'
      ? api.as(key).post(`/v1/${path}`, body)
      : api.as(undefined).post(`/v1/${path}`, { ...body, api_key: key });
  }

  /** A new person's interaction, in a new server. */
  visit(fields = {}) {
    const { discord } = this.world;
    return {
      event_id: discord.newId(),
      user_id: userId(this.world),
      guild_id: discord.newId(),
      guild_name: 'Somewhere',
      guild_description: '',
      guild_roles: [],
      language: this.language,
      ...fields,
    };
  }

  request(fields = {}) {
    return this.call('ads/request', this.visit(fields));
  }

  /** A visit with a captcha, and the right answer to it. */
  async challenge(fields = {}) {
    vi.spyOn(this.world.get(CaptchasService), 'newCode').mockReturnValue(CAPTCHA);
    const visit = this.visit(fields);
    const { body } = await this.call('captcha/start', visit);
    return { ...visit, captcha_token: body.captcha_token, answer: CAPTCHA };
  }

  /** An ad that has been handed out, and the confirm that belongs to it. */
  async fetch(fields = {}) {
    const visit = this.visit(fields);
    const { body } = await this.call('ads/request', visit);
    if (!body.view_token) throw new Error(`No ad was served: ${JSON.stringify(body)}`);
    const { event_id, user_id, guild_id, external_bot_id = BOT } = visit;
    const delivery = {
      external_bot_id,
      event_id,
      user_id,
      guild_id,
      view_token: body.view_token,
      display_status: 'sent',
      message_id: '1190000000000000001',
    };
    const confirm = (changes = {}) => this.call('views/confirm', { ...delivery, ...changes });
    return { ...body, delivery, confirm };
  }

  /** Fetches an ad and confirms it. */
  async show(fields = {}) {
    const served = await this.fetch(fields);
    return { ...served, result: (await served.confirm()).body };
  }

  read() {
    return this.api.ok('GET', `/v1/publishers/${this.id}`);
  }

  async earned() {
    return (await this.read()).balance_micros;
  }

  change(terms) {
    return this.world.api.ok('PATCH', `/v1/publishers/${this.id}`, terms);
  }
}

/** An advertiser with credit and one approved campaign, and a bot that can be served it. */
export async function openMarket(world, options = {}) {
  const { credit = 1_000_000, approved = true, dialect, publisher, ...fields } = options;
  const language = newLanguage();
  const advertiser = await world.api.ok('POST', '/v1/advertisers', {
    name: 'Lamp shop',
    owner_user_id: userId(world),
  });
  const api = world.api.as(advertiser.api_key);
  const account = `/v1/advertisers/${advertiser.id}`;
  const grant = (amount_micros) => world.api.ok('POST', `${account}/credits`, { amount_micros });
  if (credit) await grant(credit);

  const draft = {
    name: 'Winter sale',
    target_type: 'views',
    bid_micros: 1000,
    languages: [language],
    banner_url: 'https://shop.example/banner.png',
    button_name: 'See the lamps',
    destination_url: SHOP,
  };
  const campaign = await api.ok('POST', `${account}/campaigns`, { ...draft, ...fields });
  const path = `${account}/campaigns/${campaign.id}`;
  const approve = (body = {}) => world.api.post(`/v1/campaigns/${campaign.id}/approval`, body);
  if (approved) expect((await approve()).status).toBe(200);

  return {
    bot: await Bot.open(world, language, dialect, publisher),
    ...{ language, api, account, path, draft, campaign, grant, approve },
    read: () => api.ok('GET', path),
    credit: async () => (await api.ok('GET', account)).balance_micros,
  };
}

/** Presses a link as a browser would, without following it. */
export function press(world, url, headers = {}, method = 'GET') {
  const browser = { 'user-agent': 'Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0', ...headers };
  return world.api.as(undefined).send(method, new URL(url).pathname, undefined, browser);
}

export async function expectBalancedBook(world) {
  const book = await world.api.ok('GET', '/v1/ads/ledger/verification');
  expect(book.balanced).toBe(true);
  return book;
}

export function times(count, make) {
  return Promise.all(Array.from({ length: count }, (_, index) => make(index)));
}

export const DOLLAR = 1_000_000;

/** Pays for credit through Checkout, in a world with Stripe. Returns the charge. */
export async function buyCredit(world, market, dollars, adjustments = {}) {
  const { checkout, oneOffOrders } = world.stripe;
  const order = { amount_micros: dollars * DOLLAR };
  const session = checkout.at(
    (await market.api.ok('POST', `${market.account}/checkouts`, order)).url,
  );
  oneOffOrders.adjust(session, adjustments);
  checkout.complete(session);
  await world.hearFromStripe();
  return oneOffOrders.chargeOf(session);
}

/** A market without credit, in which a view costs $100 and earns a connected publisher $35. */
export async function openPayingMarket(world, options = {}) {
  const market = await openMarket(world, { credit: 0, bid_micros: 100 * DOLLAR, ...options });
  const connect = async (bot) => {
    const { transfers } = world.stripe;
    const destination = transfers.connect();
    await bot.change({ stripe_account_id: destination });
    return Object.assign(bot, {
      destination,
      paid: () => transfers.to(destination).map(({ amount }) => amount / 100),
      payouts: async () => (await bot.api.ok('GET', `/v1/publishers/${bot.id}/payouts`)).data,
    });
  };
  await connect(market.bot);
  return {
    ...market,
    connect,
    addBot: async () => connect(await Bot.open(world, market.language)),
  };
}
