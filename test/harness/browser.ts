import { AxeBuilder } from '@axe-core/playwright';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchBrowser, settled, signIn, WIDE } from '../../scripts/browser.js';
import { findProgram } from '../../scripts/programs.js';
import { need } from './needs.js';

export { NARROW, settled, WIDE } from '../../scripts/browser.js';

/** A refusal by the API, or a picture from elsewhere, is no fault of the page. */
const HARMLESS = /^Failed to load resource: (.*status of 4\d\d|net::ERR_NAME_NOT_RESOLVED)/;

/**
 * A Chromium for the tests of a file. `host` is a world or a process: anything with a `url`.
 * A test fails if a page throws, logs an error, opens an alert or breaks its security policy.
 */
export function useBrowser(host) {
  let browser;
  const faults = [];
  beforeAll(async () => {
    if (findProgram('chromium')) browser = await launchBrowser();
  });
  afterAll(() => browser?.close());
  afterEach(async () => {
    await Promise.all(browser?.contexts().map((context) => context.close()) ?? []);
    if (faults.length > 0) expect(faults.splice(0)).toEqual([]);
  });

  /** A new visitor, who is not signed in. `page.open(path)` goes to a page and waits for it. */
  async function visitor(options = {}) {
    need('chromium');
    const context = await browser.newContext({
      viewport: WIDE,
      reducedMotion: 'reduce',
      ...options,
    });
    context.setDefaultTimeout(20_000);
    const page = await context.newPage();
    page.on('pageerror', (error) => faults.push(`${page.url()}: ${error.message}`));
    page.on('dialog', (dialog) => {
      faults.push(`${page.url()} opened a dialog: ${dialog.message()}`);
      void dialog.dismiss();
    });
    page.on('console', (line) => {
      if (line.type() === 'error' && !HARMLESS.test(line.text()))
        faults.push(`${page.url()}: ${line.text()}`);
    });
    page.open = async (path) => {
      await page.goto(host.url + path);
      await settled(page);
    };
    return page;
  }

  /** A simulated person's browser, signed in. A path without a leading slash is in their guild. */
  async function as(person, path = undefined, options = {}) {
    const page = await visitor(options);
    await signIn(page, host.url, person?.id);
    if (path === undefined) await settled(page);
    else await page.open(path.startsWith('/') ? path : `/servers/${person.guild.id}/${path}`);
    return page;
  }

  return { visitor, as };
}

/** What axe finds serious or critical on the page as it stands. */
export async function violationsOn(page) {
  const { violations } = await new AxeBuilder({ page })
    .options({ resultTypes: ['violations'], runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa'] })
    .setLegacyMode()
    .analyze();
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(
      ({ id, nodes: [node] }) => `${id}: ${node.html.slice(0, 160)} ${node.any[0]?.message ?? ''}`,
    );
}
