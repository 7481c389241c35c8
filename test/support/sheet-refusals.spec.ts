import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { GoogleAuthClient } from '../../src/modules/support/google-sheets/google/google-auth.client.js';
import { Config } from '../../src/platform/index.js';
import { GoogleStandIn } from '../../src/sandbox/google/stand-in.js';
import { json } from '../../src/sandbox/stand-in/server.js';
import { useWorld } from '../harness/world.js';

const google = new GoogleStandIn({ millis: () => world.clock.millis() });
beforeAll(() => google.server.listen());
afterAll(() => google.server.close());
const world = useWorld({
  env: () => ({ ...google.environment, GOOGLE_SHARED_DRIVE_ID: google.driveId }),
});

const READ = 'GET /v4/spreadsheets/:id';
const CREATE = 'POST /drive/v3/files';
const MANAGED = { email: 'admin@mail.example' };

const refusalOf = ({ body }) => `${body.code}: ${body.detail}`;
const connects = async (guild, body) => refusalOf(await guild.api.put('sheets/connection', body));

/** Until the test ends. */
function answers(name, code, reason) {
  const route = google.server.routes.find((one) => one.route === name);
  const { handle } = route;
  onTestFinished(() => void (route.handle = handle));
  route.handle = () => json(code, { error: { code, message: 'No.', errors: [{ reason }] } });
}

test('a connection takes an address or an email, and only what is connected can be disconnected', async () => {
  const guild = await world.guild();
  const { id } = google.addSpreadsheet('Ours');
  for (const body of [{}, { ...MANAGED, spreadsheet: id }])
    expect(await connects(guild, body)).toMatch(/^invalid_request: .*either its address/);
  expect(refusalOf(await guild.api.send('DELETE', 'sheets/connection'))).toBe(
    'sheet_not_connected: There is nothing to disconnect.',
  );
});

test.each([
  [READ, 429, 'rateLimitExceeded', /^google_quota.*asks for a pause/],
  [READ, 403, 'accessNotConfigured', /^google_not_set_up.*switched off/],
  [READ, 400, 'failedPrecondition', /^google_refused: Google said/],
  [CREATE, 403, 'storageQuotaExceeded', /^google_not_set_up.*cannot own files/],
  [CREATE, 404, 'notFound', /^google_not_set_up.*make it a member/],
])('%s answered with %i %s is explained', async (route, status, reason, refusal) => {
  const guild = await world.guild();
  answers(route, status, reason);
  const body = route === READ ? { spreadsheet: google.addSpreadsheet('Ours').id } : MANAGED;
  expect(await connects(guild, body)).toMatch(refusal);
});

test('a spreadsheet that is being removed cannot be connected again', async () => {
  const guild = await world.guild();
  await guild.api.ok('PUT', 'sheets/connection', MANAGED);
  const sheet = [...google.spreadsheets.values()].find(({ name }) => name.includes(guild.id));
  answers('PATCH /drive/v3/files/:id', 503, 'backendError');
  await guild.api.ok('DELETE', 'sheets/connection');
  await world.settle();
  const own = { spreadsheet: sheet.id };
  sheet.addTab((await guild.api.put('sheets/connection', own)).body.proof_tab);
  expect(await connects(guild, own)).toMatch(/^sheet_missing.*being removed/);
});

/** A client that has not signed in yet, as after a start. */
function signsIn(account) {
  const variables = { ...google.environment, GOOGLE_SERVICE_ACCOUNT: account };
  const config = new Config(variables, { ...world.get(Config), sandbox: false });
  return new GoogleAuthClient(config).call(() => Promise.resolve('signed in'));
}

test.each([
  [undefined, 'has not set GOOGLE_SERVICE_ACCOUNT'],
  ['{ not json', 'neither JSON nor the path'],
  ['{ "project_id": "p" }', 'lacks client_email and private_key'],
])('the service account %s is refused', async (account, words) => {
  await expect(signsIn(account)).rejects.toThrow(words);
});

test.each([
  [400, "does not accept the service account's key"],
  [503, 'Google is not answering'],
])('a sign-in that gets %i is explained', async (status, words) => {
  google.server.failNext('POST /token', status);
  await expect(signsIn(google.environment.GOOGLE_SERVICE_ACCOUNT)).rejects.toThrow(words);
});
