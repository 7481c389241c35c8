import { describe, expect, test, vi } from 'vitest';
import { AdReportsService } from '../../src/modules/ads/reports/ad-reports.service.js';
import { openMarket } from '../harness/ads.js';
import { linkIn, useBillingWorld, visit } from '../harness/billing.js';
import { fillTable, NOBODY, refused } from '../harness/refusals.js';
import { signedIn } from '../harness/session.js';
import { useWorld } from '../harness/world.js';

describe('with nothing on sale', () => {
  const world = useWorld({ grantedIntents: 0, env: { GALVAN_DEFAULT_TIER: 'starter' } });

  test('each way to pay says that it is not set up', async () => {
    const { api, alice } = await world.guild();
    const market = await openMarket(world);
    await refused(api.post('/v1/billing/stripe/webhook'), 'STRIPE_WEBHOOK_SECRET is not set');
    await refused(api.post('/v1/billing/whop/webhook'), 'WHOP_WEBHOOK_SECRET is not set');
    await refused(alice.runs('/premium buy'), 'sale');
    const order = { user_id: alice.id, tier: 'pro' };
    await refused(api.post('license/checkout-links', order), 'is not sold through');
    await refused(
      api.post(`${market.account}/checkouts`, { amount_micros: 50_000_000 }),
      'has not set up Stripe',
    );
  });

  test("embeds of one's own need a higher tier", async () => {
    const { api } = await world.guild();
    const patch = { leaderboard_embed: { title: 'Ours' } };
    await refused(api.patch('settings/voltage', patch), 'Your own embeds are part of the Pro tier');
  });

  test('a seat must exist, be live and be where it is looked for', async () => {
    const guild = await world.guild();
    const { api, alice, bob } = guild;
    const grant = (more) => api.ok('POST', '/v1/seats', { user_id: alice.id, ...more });
    const seat = await grant({ tier: 'pro' });
    await refused(api.get(`/v1/seats/${NOBODY}`), 'no seat with this id');
    await refused(api.post(`/v1/seats/${seat.id}/portal-links`), 'Only a seat bought through');
    const his = await signedIn(world, bob);
    await refused(his.post(`/v1/me/seats/${seat.id}/portal-links`), 'You hold no such seat');
    await refused(alice.runs('/premium deactivate'), 'None of your seats is active');
    await refused(api.delete(`license/seats/${seat.id}`), 'not active in this server');
    await api.ok('DELETE', `/v1/seats/${seat.id}`);
    await refused(alice.runs('/premium activate', { seat: seat.id }), 'not paid up');

    await grant({ tier: 'enterprise', guild_id: guild.id });
    await refused(guild.owner.runs('/branding set'), 'Give a nickname');
  });

  test('the ad network limits campaigns, house ads and files, and names what is missing', async () => {
    const guild = await world.guild();
    const { api, account, draft, campaign } = await openMarket(world);
    await refused(world.api.get(`/v1/advertisers/${NOBODY}`), 'no such account');
    await refused(world.api.delete(`/v1/house-ads/${NOBODY}`), 'no such house ad');
    const joins = {
      target_type: 'joins',
      target_guild_id: guild.id,
      destination_url: 'https://discord.gg/lamps',
    };
    const { id } = await api.ok('POST', `${account}/campaigns`, { ...draft, ...joins });
    await refused(world.api.post(`/v1/campaigns/${id}/approval`), 'Members intent');

    const { name, banner_url, button_name, destination_url } = draft;
    const houseAd = { name, banner_url, button_name, destination_url };
    await world.api.ok('POST', '/v1/house-ads', houseAd);
    await fillTable(world, 'ad_house_ads', 'true', 100);
    await refused(world.api.post('/v1/house-ads', houseAd), '100 house ads');

    vi.spyOn(world.get(AdReportsService), 'rows').mockResolvedValueOnce(Array(100_001));
    await refused(api.get(`${account}/report.csv`), 'A file holds 100,000 rows');
    const own = `advertiser_id = ${campaign.advertiser_id}`;
    await fillTable(world, 'ad_campaigns', own, 10_000);
    await refused(api.post(`${account}/campaigns`, draft), '10,000 campaigns');
  });
});

describe('with every tier on sale', () => {
  const world = useBillingWorld();

  test('a link to a tier that has since been taken off sale says so', async () => {
    const { alice } = await world.guild();
    const { pathname } = new URL(linkIn(await alice.runs('/premium buy'), 'Pro with Stripe'));
    await world.restart({ STRIPE_PRICE_PRO: '' });
    expect((await visit(world.url + pathname)).html).toContain('no longer on sale');
  });
});
