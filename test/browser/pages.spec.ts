import { expect, test } from 'vitest';
import { PAGES, patternOf } from '../../web/src/app/pages';
import { NARROW, settled, useBrowser, violationsOn, WIDE } from '../harness/browser.js';
import { GalvanProcess } from '../harness/process.js';

const sandbox = { url: '' };
const browser = useBrowser(sandbox);

/** `PAGE=raffles` checks only the pages whose paths hold that word. */
const ONLY = process.env.PAGE ?? '';
const PATTERNS = PAGES.map(patternOf);

function patternFor(path) {
  return PATTERNS.filter((pattern) =>
    new RegExp(`^${pattern.replace(/:\w+/g, '[^/]+')}$`).test(path),
  ).sort((a, b) => a.split(':').length - b.split(':').length)[0];
}

/** As the browser's Back button would, which is much quicker than loading the dashboard again. */
async function go(page, path) {
  const heading = await page.locator('h1').elementHandle();
  await page.evaluate(
    `history.pushState(null, '', '${path}'); dispatchEvent(new PopStateEvent('popstate'))`,
  );
  await heading.waitForElementState('hidden', { timeout: 3000 }).catch(() => page.open(path));
}

async function faultsOf(page) {
  const failures = await page.getByText(/could not be (loaded|shown)|no such page/).allInnerTexts();
  return [...failures, ...(await violationsOn(page))];
}

async function overflowsOnAPhone(page) {
  await page.setViewportSize(NARROW);
  // A chart takes a moment to follow its box.
  const fits = await page
    .waitForFunction(
      () => globalThis.document.documentElement.scrollWidth <= globalThis.innerWidth,
      null,
      { timeout: 3000 },
    )
    .catch(() => false);
  await page.setViewportSize(WIDE);
  return fits ? [] : ['it scrolls sideways on a phone'];
}

test('every page is reached by links in the sandbox, fits a phone, and passes axe', async () => {
  const galvan = new GalvanProcess({ GALVAN_DEMO_DATA: 'true' });
  [, sandbox.url] = await galvan.prints(/listening on (\S+)/);
  const page = await browser.as();
  const found = new Map([['/', '/']]);
  const faults = [];

  async function check(pattern) {
    await settled(page);
    const paths = await page
      .locator('a[href]')
      .evaluateAll((links) => links.map((a) => a.pathname));
    for (const path of paths) {
      const linked = patternFor(path);
      if (linked && !found.has(linked)) found.set(linked, path);
    }
    if (!pattern.includes(ONLY)) return;
    const own = [...(await faultsOf(page)), ...(await overflowsOnAPhone(page))];
    faults.push(...own.map((fault) => `${pattern}: ${fault}`));
  }

  // A map's iterator also visits what is added on the way. The themes take turns.
  for (const [pattern, path] of found) {
    await page.emulateMedia({ colorScheme: pattern.length % 2 ? 'light' : 'dark' });
    await go(page, path);
    await check(pattern);
    for (const tab of (await page.locator('main [role=tab]').all()).slice(1)) {
      await tab.click();
      await tab.and(page.locator('[aria-selected=true]')).waitFor();
      await check(pattern);
    }
  }

  expect(faults).toEqual([]);
  expect(
    PATTERNS.filter((pattern) => !found.has(pattern)),
    'pages that nothing links to',
  ).toEqual([]);
  expect(galvan.output, 'warnings and errors in the log').not.toMatch(/"level":[45]0/);
}, 480_000);
