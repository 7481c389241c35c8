import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { GoogleAuthClient } from '../../src/modules/support/google-sheets/google/google-auth.client.js';
import { CommandRegistrationService } from '../../src/platform/discord/interactions/command-registration.service.js';
import { Clock } from '../../src/platform/index.js';
import { GoogleStandIn } from '../../src/sandbox/google/stand-in.js';
import { DiscordSimulator } from '../../src/sandbox/discord/simulator.js';
import { createDatabase } from '../harness/database.js';
import { need } from '../harness/needs.js';
import { ownWorld } from '../harness/own-world.js';
import { GalvanProcess } from '../harness/process.js';
import { until } from '../harness/until.js';

test('Galvan starts although the address of Redis closes every connection', async () => {
  const balancer = createServer((socket) => socket.resume().end()).listen(0, '127.0.0.1');
  await once(balancer, 'listening');
  onTestFinished(() => void balancer.close());

  const world = await ownWorld({
    env: { REDIS_URL: `redis://127.0.0.1:${balancer.address().port}` },
  });

  expect((await world.api.get('/readyz')).status).toBe(200);
  expect(world.logs.map(({ msg }) => msg)).toContain(
    'REDIS_URL does not answer; going on without it',
  );
});

test('an outage while the commands are registered is no error, and they are registered later', async () => {
  const world = await ownWorld();
  world.discord.commands = [];
  world.discord.rest.failNext('PUT /applications/:application/commands', 401);

  await world.get(CommandRegistrationService).start(10);

  await until('the commands', () => world.discord.commands.length > 0);
  expect(world.takeErrors()).toEqual([]);
});

test('a sign-in that Google never answers is given up, and a later call works', async () => {
  const standIn = new GoogleStandIn(new Clock());
  await standIn.server.listen();
  onTestFinished(() => standIn.server.close());
  const google = new GoogleAuthClient({ read: (schema) => schema.parse(standIn.environment) });
  const signIn = () => google.call(async ({ jwt }) => jwt.credentials.access_token);

  const timeout = AbortSignal.timeout.bind(AbortSignal);
  const hurry = vi.spyOn(AbortSignal, 'timeout').mockImplementation(() => timeout(1000));
  standIn.server.failNext('POST /token', 'hang');
  await expect(signIn()).rejects.toThrow('Google is not answering.');
  hurry.mockRestore();

  expect(await signIn()).toEqual(expect.any(String));
});

test.each([
  ['a picture', 'platform/images/canvas', 'drawPng(1, 1, () => {})'],
  [
    'FFmpeg',
    'modules/tools/audio/sound/ffmpeg',
    `runFfmpeg(['-version'], { folder: '.', signal: new AbortController().signal })`,
  ],
])(
  '%s fails for lack of file handles at first, and works the next time',
  async (subject, file, call) => {
    if (subject === 'FFmpeg') need('ffmpeg');
    const script = `
    import { closeSync, openSync } from 'node:fs';
    import * as built from './dist/${file}.js';
    const attempt = () => built.${call}.then(() => 'works', () => 'fails');
    const held = [];
    try {
      for (;;) held.push(openSync('/dev/null'));
    } catch {}
    const first = await attempt();
    held.forEach((handle) => closeSync(handle));
    console.log(first, await attempt());`;
    const command = 'ulimit -n 1024 && exec "$0" --input-type=module -e "$1"';

    const { stdout } = await promisify(execFile)('sh', ['-c', command, process.execPath, script]);

    expect(stdout.trim()).toBe('fails works');
  },
  120_000,
);

test('a start that an outage cuts short ends with one line', async () => {
  const [discord, database] = [await DiscordSimulator.start(), await createDatabase()];
  onTestFinished(() => Promise.all([discord.stop(), database.drop()]));
  discord.rest.failNext('GET /gateway/bot', 502, 502, 502, 502);

  const galvan = new GalvanProcess({
    DISCORD_TOKEN: discord.token,
    DISCORD_API_URL: discord.apiUrl,
    DATABASE_URL: database.url,
    GALVAN_OPERATOR_KEY: 'x'.repeat(20),
    LOG_LEVEL: 'error',
  });

  expect(await galvan.exited).toBe(1);
  expect(galvan.output).toMatch(/^galvan: Discord stopped answering during the start: .*\n$/);
}, 120_000);
