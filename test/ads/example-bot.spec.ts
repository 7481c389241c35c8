import { spawn } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { Clock } from '../../src/platform/index.js';
import { DiscordSimulator } from '../../src/sandbox/discord/simulator.js';
import { openMarket, press, SHOP, userId } from '../harness/ads.js';
import { Api } from '../harness/api.js';
import { GalvanProcess } from '../harness/process.js';
import { until } from '../harness/until.js';
import { OPERATOR_KEY } from '../harness/world.js';

test('the example bot earns by both flows against sandbox mode', async () => {
  const galvan = new GalvanProcess({ GALVAN_OPERATOR_KEY: OPERATOR_KEY });
  // The publisher's bot is another application, so it gets a Discord of its own.
  const discord = await DiscordSimulator.start();
  onTestFinished(() => discord.stop());
  const guild = discord.addGuild('Quiz Night');
  [, galvan.url] = await galvan.prints(/listening on (\S+)/);
  const sandbox = { api: new Api(galvan, OPERATOR_KEY), discord, clock: new Clock() };
  const { bot: publisher } = await openMarket(sandbox, { languages: ['en'] });
  const [alice, bob] = ['alice', 'bob'].map((name) =>
    guild.addMember(discord.addUser(name, { id: userId(sandbox) })),
  );

  const bot = spawn(process.execPath, ['docs/examples/ad-bot.js'], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: {
      DISCORD_TOKEN: discord.token,
      DISCORD_API_URL: discord.apiUrl,
      GALVAN_URL: galvan.url,
      GALVAN_KEY: publisher.key,
    },
  });
  onTestFinished(() => bot.kill());
  let output = '';
  bot.stdout.on('data', (chunk) => (output += chunk));
  await until('the bot', () => output.includes('Ready.'));

  const ad = await alice.runs('/ad');
  expect(ad.buttons).toEqual(['See the lamps']);
  expect((await press(sandbox, ad.controls[0].url)).headers.get('location')).toBe(SHOP);
  expect((await alice.runs('/ad')).text).toContain('user_minute_cap');

  const captcha = await bob.runs('/ad-captcha');
  const answers = async (Characters) =>
    bob.submits(await bob.presses(captcha, 'Answer'), { Characters });
  expect(captcha.files.map(({ name }) => name)).toEqual(['captcha.png']);
  expect((await answers('no idea')).text).toContain('captcha_failed');
  expect((await answers(captcha.text.slice(-6))).buttons).toEqual(['See the lamps']);

  await until('both confirms', () => output.match(/^Event/gm)?.length === 2);
  expect([await publisher.earned(), discord.violations]).toEqual([700, []]);
});
