import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, Gzip } from 'node:zlib';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { downloads } from '../../src/modules/admin/privacy/download-limit.js';
import { DataExportsService } from '../../src/modules/admin/privacy/data-exports.service.js';
import { TemporaryFile } from '../../src/modules/admin/privacy/temporary-file.js';
import { GUILD_LIMITS, ScopesService } from '../../src/platform/index.js';
import { times } from '../harness/economy.js';
import { temporaryFolder } from '../harness/process.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();
const { append } = TemporaryFile.prototype;

let guild, ctx, folder, appending;
beforeEach(async () => {
  guild = await world.guild();
  ctx = world.get(ScopesService).guild(guild.id);
  folder = temporaryFolder();
  vi.stubEnv('TMPDIR', folder);
  appending = vi.spyOn(TemporaryFile.prototype, 'append');
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

const openFiles = () => appending.mock.contexts.filter(({ handle }) => handle.fd !== -1).length;
const tablesOf = (gzipped) => JSON.parse(gunzipSync(gzipped)).tables;

async function heldConnections() {
  const held = await world.sql(`
    select from pg_stat_activity
    where datname = current_database() and xact_start is not null
      and query ~ '^(declare export |fetch \\d+ from export|close export)'`);
  return held.length;
}

async function expectNothingLeft() {
  await until('the files to be closed', () => openFiles() === 0);
  expect(readdirSync(folder)).toEqual([]);
  expect(await heldConnections()).toBe(0);
}

/** Compression stands still until `resume`, which fails it if given an error. */
function pauseCompression() {
  const [reached, resumed] = [Promise.withResolvers(), Promise.withResolvers()];
  const transform = Gzip.prototype._transform;
  vi.spyOn(Gzip.prototype, '_transform').mockImplementationOnce(function (part, encoding, done) {
    reached.resolve();
    resumed.promise.then((error) =>
      error ? done(error) : transform.call(this, part, encoding, done),
    );
  });
  onTestFinished(() => resumed.resolve());
  return { reached: reached.promise, resume: resumed.resolve };
}

/** Rows that hardly compress, about 0.5 KB each when gzipped. */
function addAuditEntries(count) {
  return world.sql(
    `insert into audit_entries (guild_id, id, action, actor_type, details, created_at)
     select $1, n, 'filler', 'system',
       (select jsonb_agg(md5(n || ' ' || part)) from generate_series(1, 30) part), now()
     from generate_series(1, $2::int) n`,
    [guild.id, count],
  );
}

async function startDownload() {
  const { key } = await guild.api.ok('POST', 'api-keys', { name: 'own', scopes: ['*'] });
  const headers = { authorization: `Bearer ${key}` };
  return get(`${world.url}/v1/guilds/${guild.id}/privacy/data`, { headers, agent: false }).on(
    'error',
    () => undefined,
  );
}

test('no connection is held while the export is compressed, and no file has a name', async () => {
  const compression = pauseCompression();
  const download = guild.api.get('privacy/data');
  await compression.reached;
  expect(await heldConnections()).toBe(0);
  expect(openFiles()).toBe(2);
  expect(readdirSync(folder)).toEqual([]);

  compression.resume();
  expect(tablesOf((await download).bytes).members).toContainEqual(
    expect.objectContaining({ user_id: guild.alice.id }),
  );
  await expectNothingLeft();
});

test('transfers made while the rows are read are left out whole', async () => {
  const { alice, bob, api } = guild;
  await world.credit(alice, '10');
  // These come before the ledger, which is therefore read after some transfers.
  await addAuditEntries(2500);
  const held = [];
  async function* withTransfers(parts) {
    for await (const part of parts) {
      const transfer = { from_user_id: alice.id, to_user_id: bob.id, amount: '1' };
      await api.ok('POST', 'points/transfers', transfer);
      held.push(await heldConnections());
      yield part;
    }
  }
  appending.mockImplementationOnce(function (parts) {
    return append.call(this, withTransfers(parts));
  });

  const tables = tablesOf((await api.get('privacy/data')).bytes);
  expect(held).toEqual([1, 1, 1, 1]);
  expect(tables.ledger_entries.map(({ amount }) => amount).sort()).toEqual(['-1000', '1000']);
  expect(tables.ledger_accounts.filter(({ kind }) => kind === 'wallet')).toMatchObject([
    { owner_id: alice.id, balance: '1000' },
  ]);
  expect((await api.ok('GET', `wallets/${bob.id}`)).balance).toBe('4.00');
});

test('a download that nobody reads holds no connection, and a server may have ten', async () => {
  const { stream } = await world.get(DataExportsService).download(ctx);
  expect([await heldConnections(), openFiles()]).toEqual([0, 1]);
  const others = times(9, () => downloads.stream(guild.id, [].values()));
  const refused = await guild.api.get('privacy/data');
  expect([refused.status, openFiles()]).toEqual([429, 1]);
  expect(refused.body.detail).toContain('10 downloads');

  for (const download of [stream, ...others]) download.destroy();
  await expectNothingLeft();
});

test("a finished file does not wait for the server's other exports", async () => {
  const { stream } = await world.get(DataExportsService).download(ctx);
  const release = Promise.withResolvers();
  const other = GUILD_LIMITS.exports.run(guild.id, () => release.promise);
  expect(tablesOf(await buffer(stream))).toHaveProperty('members');
  release.resolve();
  await other;
  await expectNothingLeft();
});

test('an export of several parts arrives whole, with its length', async () => {
  await addAuditEntries(2500);
  const [reply] = await once(await startDownload(), 'response');
  const bytes = await buffer(reply);
  expect(bytes.length).toBeGreaterThan(2 ** 20);
  expect(reply.headers['content-length']).toBe(String(bytes.length));
  expect(tablesOf(bytes).audit_entries.filter(({ action }) => action === 'filler')).toHaveLength(
    2500,
  );
  await expectNothingLeft();
});

test('a client that leaves during the download leaves nothing behind', async () => {
  const { parts } = TemporaryFile.prototype;
  const clientLeft = Promise.withResolvers();
  onTestFinished(() => clientLeft.resolve());
  vi.spyOn(TemporaryFile.prototype, 'parts')
    .mockImplementationOnce(parts)
    .mockImplementationOnce(async function* () {
      const whole = await buffer(parts.call(this));
      yield whole.subarray(0, 10);
      await clientLeft.promise;
    });
  const request = await startDownload();
  await once(request, 'response');
  expect([await heldConnections(), openFiles()]).toEqual([0, 1]);
  request.destroy();
  await expectNothingLeft();
});

test('a client that leaves before the download begins leaves nothing behind', async () => {
  const compression = pauseCompression();
  const request = await startDownload();
  await compression.reached;
  request.destroy();
  await guild.api.ok('GET', `wallets/${guild.alice.id}`);
  compression.resume();
  await expectNothingLeft();
});

test('a full disk or a failed compression leaves nothing behind', async () => {
  appending.mockImplementationOnce(async (parts) => {
    await parts.next();
    throw new Error('No space left');
  });
  await expect(world.get(DataExportsService).download(ctx)).rejects.toThrow('No space left');
  await expectNothingLeft();

  pauseCompression().resume(new Error('Out of memory'));
  await expect(world.get(DataExportsService).download(ctx)).rejects.toThrow('Out of memory');
  await expectNothingLeft();
});

test('an export that is too large to attach is not read into memory', async () => {
  const reading = vi.spyOn(TemporaryFile.prototype, 'parts');
  expect(await world.get(DataExportsService).guild(ctx, 100)).toBeUndefined();
  expect(reading.mock.contexts).toEqual([appending.mock.contexts[0]]);
  await expectNothingLeft();
});
