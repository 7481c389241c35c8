// A real Chromium for the tests and the screenshots, and the steps that both take in it.
import { chromium } from 'playwright-core';
import { findProgram } from './programs.js';

export const WIDE = { width: 1360, height: 860 };
export const NARROW = { width: 390, height: 800 };

/** It resolves no name, so nothing that a page holds can make it leave this machine. */
export async function launchBrowser() {
  const executablePath = findProgram('chromium');
  if (!executablePath) throw new Error('Install Chromium, or set CHROMIUM_PATH.');
  return chromium.launch({
    executablePath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}

/** Goes through the simulator's login page. Without an id, it picks the first person there. */
export async function signIn(page, url, userId = '') {
  await page.goto(`${url}/login`);
  await page.locator(`form[action*="user=${userId}"] button`).first().click();
  await page.waitForURL(`${url}/servers`);
}

/** Waits until the page has its heading and nothing on it is still loading. */
export async function settled(page) {
  await page.locator('h1').first().waitFor();
  await page.locator('html:not([data-loading])').waitFor();
  await page
    .locator('[aria-busy=true], .mantine-Skeleton-root')
    .first()
    .waitFor({ state: 'detached' });
}
