import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { MessageFlags } from 'discord-api-types/v10';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { runFfmpeg } from '../../src/modules/tools/audio/sound/ffmpeg.js';
import { MINUTE } from '../../src/platform/index.js';
import { temporaryFolder } from '../harness/process.js';
import {
  chord,
  fileOf,
  levelAt,
  loudnessOf,
  noise,
  pitchOf,
  samplesOf,
  secondsOf,
  signalToNoise,
  transcode,
} from '../harness/sound.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';

const scratch = temporaryFolder(afterAll);
const folders = () => readdirSync(scratch).filter((name) => name.startsWith('galvan-audio-'));
beforeAll(() => {
  vi.stubEnv('TMPDIR', scratch);
  return vi.unstubAllEnvs;
});
const world = useWorld();
afterEach(() => expect(folders()).toEqual([]));

/** Spoken by the eSpeak NG synthesiser. */
const recording = readFileSync('test/fixtures/speech.opus');
const speech = samplesOf(recording);
const tone = fileOf(chord({ 440: 0.3 }, 3));
const generated = (source, options) =>
  transcode('', ['-f', 'lavfi', '-i', source, '-f', 'u8'], ['-map', '0', ...options]);

let guild;
beforeAll(async () => {
  guild = await world.guild();
});

const upload = (data, name = 'take one.wav') => world.discord.cdn.upload(name, data);
const begin = (tool, data, options = {}, person = guild.alice) =>
  person.runs(`/audio ${tool}`, { file: upload(data), ...options });

async function run(...command) {
  const reply = await begin(...command);
  await world.settle();
  return reply;
}

async function heard(...command) {
  const reply = await run(...command);
  expect(reply.text).toContain('Done');
  return samplesOf(reply.files[0].data);
}

function expectWithinPercent(found, wanted) {
  expect(Math.abs(found / wanted - 1), `${found} for ${wanted}`).toBeLessThan(0.01);
}

test.each([
  ['normalize', 0.02, {}, -16],
  ['normalize', 1, { loudness: -30, format: 'mp3' }, -30],
  ['normalize', 0.3, { loudness: -11, format: 'opus' }, -11],
  ['remaster', 0.1, {}, -14],
])(
  '/audio %s brings speech at %d of its level, with %j, to %d LUFS',
  async (tool, level, options, lufs) => {
    const result = await heard(tool, fileOf(speech.map((sample) => sample * level)), options);
    expect(Math.abs(loudnessOf(result) - lufs)).toBeLessThan(1);
    expectWithinPercent(secondsOf(result), secondsOf(speech));
  },
);

test.each([
  ['pitchup', {}, 440 * 2 ** (2 / 12), 3],
  ['pitchup', { semitones: 12 }, 880, 3],
  ['pitchdown', { semitones: 7 }, 440 * 2 ** (-7 / 12), 3],
  ['stretch', { speed: 0.5 }, 440, 6],
  ['stretch', { speed: 1.5 }, 440, 2],
  ['voicefx', { effect: 'deep' }, 440 * 2 ** (-5 / 12), 3],
  ['voicefx', { effect: 'chipmunk' }, 440 * 2 ** (8 / 12), 3],
])('/audio %s with %j gives the right pitch and length', async (tool, options, hertz, seconds) => {
  const result = await heard(tool, tone, options);
  expectWithinPercent(pitchOf(result), hertz);
  // Counted to the last audible sample, so that padding cannot make up for a wrong speed.
  expect(result.findLastIndex((sample) => Math.abs(sample) > 0.01) / result.length).toBeGreaterThan(
    0.97,
  );
  expectWithinPercent(secondsOf(result), seconds);
});

test('cleanup clearly improves noisy speech', async () => {
  const hiss = noise(speech.length, 0.12);
  const noisy = speech.map((sample, at) => sample * 0.7 + hiss[at]);
  const before = signalToNoise(speech, noisy);
  const after = signalToNoise(
    speech,
    await heard('cleanup', fileOf(noisy, ['-ac', '2', '-f', 'wav'])),
  );
  expect(after - before).toBeGreaterThan(6);
});

test('equalize moves only its band, mix keeps both levels, and trim keeps the part asked for', async () => {
  const three = chord({ 50: 0.1, 1000: 0.1, 12_000: 0.1 }, 1);
  const shaped = await heard('equalize', fileOf(three), { bass: 6, treble: -10 });
  const changes = [50, 1000, 12_000].map((hertz) =>
    Math.round(levelAt(shaped, hertz) - levelAt(three, hertz)),
  );
  expect(changes.map((change) => change + 0)).toEqual([6, expect.closeTo(0), -10]);

  const second = upload(fileOf(chord({ 1000: 0.3 }, 1), ['-ar', '22050', '-f', 'flac']));
  const mixed = await heard('mix', tone, { second, second_gain: -6 });
  const [start, end] = [mixed.subarray(0, 48_000), mixed.subarray(96_000)];
  expect([levelAt(start, 440), levelAt(start, 1000), levelAt(end, 440)]).toEqual(
    [-10.5, -16.5, -10.5].map((level) => expect.closeTo(level, 0)),
  );

  const rising = fileOf(
    new Float32Array([
      ...chord({ 300: 0.3 }, 1),
      ...chord({ 600: 0.3 }, 2),
      ...chord({ 900: 0.3 }, 1),
    ]),
  );
  const cut = await heard('trim', rising, { start: '1', end: '0:02,5' });
  expectWithinPercent(secondsOf(cut), 1.5);
  expectWithinPercent(pitchOf(cut), 600);
});

test('each voice effect changes the sound, and an echo rings on', async () => {
  for (const effect of ['robot', 'telephone', 'cave', 'underwater', 'echo']) {
    const result = await heard('voicefx', fileOf(speech.slice(0, 96_000)), { effect });
    expect([
      effect,
      signalToNoise(speech.subarray(0, 96_000), result) < 10,
      loudnessOf(result) > -35,
    ]).toEqual([effect, true, true]);
    if (effect === 'echo') expectWithinPercent(secondsOf(result), 2.6);
  }
});

test('every format converts to the next, and metadata and the spectrogram describe a file', async () => {
  let data = tone;
  for (const [format, mark] of Object.entries({
    flac: 'fLaC',
    ogg: 'vorbis',
    m4a: 'ftypM4A',
    opus: 'OpusHead',
    mp3: 'ID3',
    wav: 'WAVE',
  })) {
    const [file] = (await run('convert', data, { format })).files;
    expect([file.name, file.data.subarray(0, 64).includes(mark)]).toEqual([
      `take_one-convert.${format}`,
      true,
    ]);
    data = file.data;
  }
  expectWithinPercent(pitchOf(samplesOf(data)), 440);

  const tagged = fileOf(chord({ 1000: 0.1 }, 2), [
    '-ar',
    '44100',
    '-metadata',
    'title=**Hum** @everyone',
    '-f',
    'flac',
  ]);
  const { embeds, pings } = await run('metadata', tagged);
  expect(
    Object.fromEntries(embeds[0].fields.map(({ name, value }) => [name, value])),
  ).toMatchObject({
    Length: '0:02.0',
    Codec: 'flac',
    'Sample rate': '44,100 Hz',
    Channels: 'mono',
    Loudness: expect.stringMatching(/-23\.\d LUFS/),
    Title: expect.stringContaining('\\*\\*Hum\\*\\*'),
  });
  expect(pings).toEqual([]);

  const [picture] = (await run('spectrogram', recording)).files;
  expect([picture.data.toString('latin1', 1, 4), picture.data.readUInt32BE(16) > 1024]).toEqual([
    'PNG',
    true,
  ]);
});

test('a result too large to upload is encoded smaller, and says so', async () => {
  const long = generated('sine=440:duration=115:sample_rate=48000', ['-f', 'flac']);
  const reply = await run('convert', long, { format: 'wav' });
  expect(reply.text).toContain("over Discord's 10 MiB, so it is MP3 at 160 kbit/s");
  expectWithinPercent(secondsOf(samplesOf(reply.files[0].data)), 115);
});

test('an empty, corrupt, silent, long or non-audio file gets a clear refusal', async () => {
  const flac = fileOf(speech, ['-f', 'flac']);
  const refusals = [
    ['convert', '', 'file: is empty'],
    ['convert', 'Just some words.', 'is not MP3, WAV'],
    [
      'convert',
      generated('color=red:size=8x8', ['-frames:v', '1', '-c:v', 'png', '-f', 'image2pipe']),
      'is not MP3, WAV',
    ],
    [
      'convert',
      Buffer.concat([flac.subarray(0, 42), Buffer.from(noise(5000, 1).buffer)]),
      'not usable audio',
    ],
    ['convert', tone.subarray(0, 80), 'not usable audio'],
    ['convert', Buffer.alloc(25 * 2 ** 20 + 1), '25 MiB at most'],
    [
      'convert',
      generated('anullsrc=r=8000:cl=mono', ['-t', '605', '-f', 'flac']),
      '10 minutes long at most',
    ],
    ['normalize', fileOf(new Float32Array(48_000)), 'It is silent'],
  ];
  for (const [tool, data, reason] of refusals) {
    const reply = await run(tool, data, { format: 'mp3' });
    expect([reply.text, reply.files]).toEqual([expect.stringContaining(reason), []]);
  }
  expect((await run('trim', tone, { start: '5', end: '6' })).text).toContain('only 0:03.0 long');
  expect((await run('trim', tone, { start: '1:75', end: '6' })).text).toContain(
    'start: must be a time',
  );
  expect((await run('equalize', tone)).text).toContain('Give bass, mid or treble');
});

test('a playlist cannot make FFmpeg read another file or call a server', async () => {
  let calls = 0;
  const server = createServer((_request, response) => {
    calls += 1;
    response.end(tone);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const secret = join(temporaryFolder(), 'secret.mp3');
  writeFileSync(secret, fileOf(speech, ['-f', 'mp3']));

  const hls = (target) =>
    `#EXTM3U\n#EXT-X-TARGETDURATION:9\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:9,\n${target}\n#EXT-X-ENDLIST\n`;
  for (const playlist of [hls(secret), hls(`http://127.0.0.1:${server.address().port}/a.mp3`)])
    expect((await run('convert', playlist, { format: 'wav' })).text).toContain('is not MP3, WAV');
  // The first file of a mix lies in the same folder, under a name that can be guessed.
  const second = upload('ffconcat version 1.0\nfile step1\n', 'list.ffconcat');
  expect((await run('mix', tone, { second })).text).toContain('is not MP3, WAV');
  expect(calls).toBe(0);
});

test('FFmpeg is stopped when it runs out of time or memory', async () => {
  const endless = ['-f', 'lavfi', '-i', 'anoisesrc', '-af', 'areverse', '-f', 'null', '-'];
  const limits = { folder: scratch, onSeconds: () => {}, signal: new AbortController().signal };
  await expect(runFfmpeg(endless, { ...limits, signal: AbortSignal.timeout(100) })).rejects.toThrow(
    'timeout',
  );
  await expect(runFfmpeg(endless, { ...limits, memoryBytes: 64 * 2 ** 20 })).rejects.toThrow(
    'more than 64 MiB of memory',
  );
});

test('a voice message is saved from its menu, also without the Message Content intent', async () => {
  const { alice, bob, general } = guild;
  const voice = guild.draft(general, alice.user);
  guild.publish(
    Object.assign(voice, {
      flags: MessageFlags.IsVoiceMessage,
      attachments: [upload(recording, 'voice-message.ogg')],
    }),
  );

  const saved = await bob.usesMenu(voice, 'Save voice message');
  await world.settle();
  expect([saved.isPrivate, saved.files[0].name]).toEqual([true, 'voice-message-voicenote.mp3']);
  expectWithinPercent(secondsOf(samplesOf(saved.files[0].data)), secondsOf(speech));
  expect((await bob.usesMenu(alice.says('hi'), 'Save voice message')).text).toContain(
    'not a voice message',
  );
  expect((await bob.runs('/audio voicenote')).text).toContain('None of the last 50');
  expect((await alice.runs('/audio voicenote')).text).toContain('pick Apps');

  const { grantedIntents } = world.discord;
  world.discord.grantedIntents |= 1 << 15;
  const own = await alice.runs('/audio voicenote', { format: 'flac' });
  world.discord.grantedIntents = grantedIntents;
  await world.settle();
  expect(own.files[0].name).toBe('voice-message-voicenote.flac');
});

test("a long job shows progress, delays no command or other server's audio, and is never dropped in silence", async () => {
  const other = await world.guild();
  const long = await begin(
    'cleanup',
    generated('anoisesrc=r=8000:d=600:a=0.01', ['-ac', '2', '-f', 'flac']),
  );
  const behind = [];
  for (let count = 0; count < 10; count += 1) behind.push(await begin('metadata', tone));
  expect(behind.map(({ text }) => text).slice(8)).toEqual([
    expect.stringContaining('9 ahead'),
    expect.stringContaining('10 files waiting'),
  ]);

  await until('progress', () => /Removing noise\n[▰▱]+ \d+%/.test(long.text));
  expect((await guild.bob.runs('/points balance')).text).toContain('0.00 points');
  const quick = await begin('convert', tone, { format: 'mp3' }, other.alice);
  await until("the other server's file", () => quick.files.length > 0);
  expect([long.files, behind[0].embeds[0].fields]).toEqual([[], undefined]);

  // A stop ends the work and tidies up. By the next start the replies can no longer be edited.
  await world.stop();
  expect(folders()).toEqual([]);
  const abandoned = join(scratch, 'galvan-audio-killed');
  mkdirSync(abandoned);
  utimesSync(abandoned, 0, 0);
  world.clock.advance(20 * MINUTE);
  await world.start();
  const notices = guild.botMessagesIn(guild.general);
  expect([notices.length, notices[0].pings]).toEqual([10, [guild.alice.id]]);
  expect(notices.map(({ text }) => text)).toContainEqual(
    expect.stringContaining('`/audio cleanup` could not be answered in time'),
  );
  expect(existsSync(abandoned)).toBe(false);
}, 120_000);

test('a job that a stop interrupted is done after the start', async () => {
  const reply = await begin('cleanup', generated('anoisesrc=r=8000:d=20', ['-f', 'flac']));
  await until('the work to begin', () => folders().length > 0);
  await world.restart();
  expect(reply.text).toContain('Done. It is 0:20.0 long');
});
