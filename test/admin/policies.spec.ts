import { describe, expect, test } from 'vitest';
import { CatalogService } from '../../src/platform/index.js';
import { useBillingWorld } from '../harness/billing.js';
import { useBrowser, violationsOn } from '../harness/browser.js';
import { signedIn } from '../harness/session.js';
import { useWorld } from '../harness/world.js';

const TERMS = 'https://example.org/terms';
const PRIVACY = 'https://example.org/privacy_%28en%29?a=1&b=2';
const REFUNDS = 'https://example.org/refunds';

const pageAt = async (world, path) => (await fetch(`${world.url}${path}`)).text();
const signUp = (person, more) =>
  person.post('/v1/me/ad-accounts', { kind: 'advertiser', name: 'Shop', ...more });

describe('an operator who has named their policies', () => {
  const world = useBillingWorld({
    GALVAN_TERMS_URL: TERMS,
    GALVAN_PRIVACY_URL: 'https://example.org/privacy_(en)?a=1&b=2',
    GALVAN_REFUND_POLICY_URL: REFUNDS,
    GALVAN_SUPPORT_CONTACT: 'help@example.org',
    GALVAN_AD_SIGN_UPS: 'true',
  });

  const browser = useBrowser(world);

  test('has them listed for anyone', async () => {
    const { data } = JSON.parse(await pageAt(world, '/v1/policies'));
    expect(data.map(({ kind, url }) => [kind, url])).toEqual([
      ['terms', TERMS],
      ['privacy', PRIVACY],
      ['refunds', REFUNDS],
      ['support', 'mailto:help@example.org'],
      ['stored_data', `${world.url}/data`],
    ]);
  });

  test.each(['/data', '/billing/done', '/billing/go/old', '/c/old', '/s/old', '/x/link?token=old'])(
    'has them linked from %s',
    async (path) => {
      const html = await pageAt(world, path);
      for (const url of [TERMS, PRIVACY.replace('&', '&amp;'), REFUNDS, 'mailto:help@example.org'])
        expect(html).toContain(`href="${url}"`);
    },
  );

  test("has them in /help, in Checkout and in the API's manual", async () => {
    const guild = await world.guild();
    const session = await world.openCheckout(guild, guild.alice, 'pro');
    const { submit } = world.stripe.checkout.params.get(session.id).custom_text;
    const { info } = JSON.parse(await pageAt(world, '/openapi.json'));
    expect(info.termsOfService).toBe(TERMS);
    for (const text of [(await guild.alice.runs('/help')).text, submit.message, info.description]) {
      expect(text).toContain(`[Terms](${TERMS}) · [Privacy policy](${PRIVACY})`);
      expect(text).toContain('Support: help@example.org');
    }
  });

  test("has them at the foot of the dashboard's public pages", async () => {
    const page = await browser.visitor();
    for (const path of ['/', '/commands', '/leaderboard/1', '/servers']) {
      await page.open(path);
      expect(await page.getByRole('link', { name: 'Terms' }).getAttribute('href')).toBe(TERMS);
    }
    await page.goto(`${world.url}/data`);
    expect(await violationsOn(page)).toEqual([]);
  });

  test('asks for a tick in the form that opens an ad account', async () => {
    const page = await browser.as((await world.guild()).alice, '/ads');
    await page.getByRole('button', { name: 'Become an advertiser' }).click();
    const form = page.getByRole('dialog');
    await form.getByLabel('Name').fill('Lamp shop');
    await form.getByRole('checkbox', { name: /I accept.*Refund policy/ }).check();
    await form.getByRole('button', { name: 'Open the account' }).click();
    expect(await form.locator('pre').innerText()).toMatch(/^gva_/);
  });

  test('opens an ad account only for someone who accepts them, and sees what was accepted', async () => {
    const alice = await signedIn(world, (await world.guild()).alice);
    const refused = (await signUp(alice)).body;
    expect([refused.code, refused.detail]).toEqual([
      'terms_not_accepted',
      expect.stringContaining(TERMS),
    ]);
    expect((await alice.ok('GET', '/v1/me/ad-accounts')).accounts).toEqual([]);

    for (const kind of ['advertiser', 'publisher']) {
      const { id } = (await signUp(alice, { kind, accepts_terms: true })).body;
      const account = await world.api.ok('GET', `/v1/${kind}s/${id}`);
      expect(account.accepted_policies).toEqual([TERMS, PRIVACY, REFUNDS]);
    }
  });
});

describe('an operator who has named none', () => {
  const world = useWorld({ env: { GALVAN_AD_SIGN_UPS: 'true' } });

  test('asks nobody to accept any', async () => {
    const alice = await signedIn(world, (await world.guild()).alice);
    expect((await signUp(alice)).status).toBe(201);
  });

  test('still has a page on every table, which names no product', async () => {
    const html = await pageAt(world, '/data');
    expect(html.match(/<h3>/g)).toHaveLength(world.get(CatalogService).tables.length);
    expect(html).toContain('Ticket transcripts: 400 days, then deleted.');
    expect(html).toMatch(/<h3>Members<\/h3>\n<p>About members\. <small>Holds: [^<]*avatar/);
    expect(html).toContain('The choice not to be tracked is remembered.');
    expect(html).not.toContain('Galvan');
  });

  test.each([
    ['GALVAN_TERMS_URL', 'javascript:alert(1)', 'must be an http'],
    ['GALVAN_PRIVACY_URL', `https://example.org/${'a'.repeat(200)}`, 'may have 200 characters'],
    ['GALVAN_SUPPORT_CONTACT', 'ask in the lobby', 'must be an email address'],
  ])('is told at the start what is wrong with %s', async (name, value, cause) => {
    await world.stop();
    await expect(world.start({ [name]: value })).rejects.toThrow(`${name} ${cause}`);
  });
});
