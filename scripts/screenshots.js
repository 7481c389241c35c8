// Saves each page wide and narrow, from a new sandbox, signed in as its operator:
//   node scripts/screenshots.js [--dark] [--out FOLDER] PATH...
// A path without a leading slash is one of the first demo guild's pages, such as `members`.
// `PATH>Label>Label` then clicks the links, buttons or tabs with those names.
import { chmodSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { launchBrowser, NARROW, settled, signIn, WIDE } from './browser.js';
import { startSandbox } from './sandbox-process.js';

const { values: options, positionals: paths } = parseArgs({
  allowPositionals: true,
  options: { dark: { type: 'boolean' }, out: { type: 'string', default: '.galvan/screenshots' } },
});

const dataDir = mkdtempSync(join(tmpdir(), 'galvan-screenshots-'));
chmodSync(dataDir, 0o755);
const sandbox = await startSandbox({ GALVAN_DATA_DIR: dataDir });

async function shoot(page, address, clicks, name) {
  await page.setViewportSize(WIDE);
  await page.goto(address);
  await settled(page);
  for (const label of clicks) {
    const targets = page.locator('main, [role=dialog]').locator('a, button');
    await targets.filter({ hasText: label }).first().click();
    await page.waitForTimeout(300);
    await settled(page);
  }
  for (const [width, size] of Object.entries({ wide: WIDE, narrow: NARROW })) {
    await page.setViewportSize(size);
    await page.waitForTimeout(300);
    // A window as tall as the page, so that the fixed navigation reaches its foot.
    const height = await page.evaluate('document.documentElement.scrollHeight');
    await page.setViewportSize({ ...size, height });
    const path = join(options.out, `${name}-${width}.png`);
    await page.screenshot({ path, fullPage: true, animations: 'disabled' });
    console.log(path);
  }
}

const browser = await launchBrowser();
try {
  const { url, guildId } = sandbox;
  const colorScheme = options.dark ? 'dark' : 'light';
  const page = await browser.newPage({ colorScheme, reducedMotion: 'reduce' });
  page.on('pageerror', (error) => console.error(error));
  page.on('console', (line) => line.type() === 'error' && console.error(line.text()));
  await signIn(page, url);
  mkdirSync(options.out, { recursive: true });

  for (const given of paths) {
    const [path, ...clicks] = given.replace(':guildId', guildId).split('>');
    const address = path.startsWith('/') ? url + path : `${url}/servers/${guildId}/${path}`;
    const name = given.toLowerCase().match(/\w+/g)?.join('-') ?? (path === '/' ? 'front' : 'guild');
    await shoot(page, address, clicks, name).catch((error) => {
      console.error(`${given}: ${error.message}`);
      process.exitCode = 1;
    });
  }
} finally {
  await browser.close();
  await sandbox.stop();
  rmSync(dataDir, { recursive: true, force: true });
}
