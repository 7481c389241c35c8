// Writes the OpenAPI document and the SDK's generated code from the routes.
//   --check    writes nothing, and fails on drift or on a change that breaks the released document
//   --release  also makes this document the released one
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { createApp } from '../dist/app.js';
import { buildDocument } from '../dist/platform/http/openapi.js';
import { Config } from '../dist/platform/index.js';
import { breakingChanges } from './openapi/breaking-changes.js';
import { sdkFiles } from './openapi/sdk.js';

const RELEASED = '.ci/released-openapi.json';

// The application is built but never started, so it connects to nothing.
const unused = {
  databaseUrl: 'postgres://127.0.0.1/unused',
  discordToken: '-',
  operatorKeyHash: '-',
  secret: '-',
  sandbox: false,
};
const app = await createApp(new Config({ LOG_LEVEL: 'error' }, unused));
const json = `${JSON.stringify(buildDocument(app), null, 2)}\n`;
const files = { 'openapi/openapi.json': json, ...(await sdkFiles(JSON.parse(json))) };

if (process.argv.includes('--check')) {
  const stale = Object.keys(files).filter(
    (file) => !existsSync(file) || readFileSync(file, 'utf8') !== files[file],
  );
  const breaks = breakingChanges(JSON.parse(readFileSync(RELEASED, 'utf8')), JSON.parse(json));
  for (const file of stale) console.error(`${file} is out of date. Run: npm run openapi`);
  for (const change of breaks) console.error(`This breaks the released API: ${change}`);
  process.exit(stale.length + breaks.length > 0 ? 1 : 0);
}

if (process.argv.includes('--release')) files[RELEASED] = `${JSON.stringify(JSON.parse(json))}\n`;
for (const [file, content] of Object.entries(files)) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}
process.exit(0);
