// Writes the OpenAPI document, the SDK's generated code and the pages on commands, settings,
// tiers and retention, and the privacy page's list of what an erasure leaves.
// With --check it writes nothing, and fails on drift or on a change that breaks a release.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { buildDocument } from '../dist/platform/http/openapi.js';
import { CatalogService } from '../dist/platform/index.js';
import { breakingChanges } from './openapi/breaking-changes.js';
import { sdkFiles } from './openapi/sdk.js';
import { breaksBetween } from './reference/breaks.js';
import { declarationsOf } from './reference/declarations.js';
import { commandsPage, settingsPage } from './reference/pages.js';
import { retentionPage } from './reference/retention.js';
import { tiersPage } from './reference/tiers.js';
import { releases } from './releases/releases.js';
import { unstartedApp } from './unstarted-app.js';
import { privacyPage } from './reference/privacy.js';

const app = await unstartedApp();
const json = `${JSON.stringify(buildDocument(app), null, 2)}\n`;
const declarations = declarationsOf(app);
const files = {
  'openapi/openapi.json': json,
  ...(await sdkFiles(JSON.parse(json))),
  'docs/commands.md': commandsPage(declarations),
  'docs/settings.md': settingsPage(declarations),
  'docs/privacy.md': privacyPage(
    readFileSync('docs/privacy.md', 'utf8'),
    app.get(CatalogService).tables,
  ),
  'docs/tiers.md': tiersPage(),
  'docs/retention.md': retentionPage(app.get(CatalogService).tables),
};

if (process.argv.includes('--check')) {
  const stale = Object.keys(files)
    .filter((file) => !existsSync(file) || readFileSync(file, 'utf8') !== files[file])
    .map((file) => `${file} is out of date. Run: npm run generate`);
  const breaks = releases().flatMap(({ version, read }) =>
    [
      ...breakingChanges(read('openapi.json'), JSON.parse(json)),
      ...breaksBetween(read('declarations.json'), declarations),
    ].map((change) => `This breaks ${version}: ${change}`),
  );
  for (const fault of [...stale, ...breaks]) console.error(fault);
  process.exit(stale.length + breaks.length > 0 ? 1 : 0);
}

for (const [file, content] of Object.entries(files)) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}
process.exit(0);
