// Writes openapi/openapi.json from the routes. With --check, fails if the file differs instead.
import { readFileSync, writeFileSync } from 'node:fs';
import { createApp } from '../dist/app.js';
import { buildDocument } from '../dist/platform/http/openapi.js';
import { Config } from '../dist/platform/index.js';

const FILE = 'openapi/openapi.json';

// The application is built but never started, so it connects to nothing.
const unused = {
  databaseUrl: 'postgres://127.0.0.1/unused',
  discordToken: '-',
  operatorKeyHash: '-',
  secret: '-',
  sandbox: false,
};
const app = await createApp(new Config({ LOG_LEVEL: 'error' }, unused));
const document = `${JSON.stringify(buildDocument(app), null, 2)}\n`;

if (!process.argv.includes('--check')) {
  writeFileSync(FILE, document);
} else if (readFileSync(FILE, 'utf8') !== document) {
  console.error(`${FILE} is out of date. Run: npm run openapi`);
  process.exit(1);
}
process.exit(0);
