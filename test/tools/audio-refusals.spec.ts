import { onTestFinished, test, vi } from 'vitest';
import { LIMITS } from '../../src/modules/tools/audio/limits.js';
import { refused } from '../harness/refusals.js';
import { chord, fileOf } from '../harness/sound.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const tone = fileOf(chord({ 440: 0.3 }, 3));

async function run(tool, data, options = {}) {
  const { alice } = await world.guild();
  const file = world.discord.cdn.upload('take.wav', data);
  // Discord's word on the size is not trusted.
  file.size ||= 100;
  const reply = await alice.runs(`/audio ${tool}`, { file, ...options });
  await world.settle();
  return reply;
}

function lower(limit, value) {
  const usual = LIMITS[limit];
  LIMITS[limit] = value;
  onTestFinished(() => void (LIMITS[limit] = usual));
}

test('an empty file, and a cut without length, are refused', async () => {
  await refused(run('normalize', Buffer.alloc(0)), 'The file is empty');
  await refused(run('trim', tone, { start: '2', end: '2' }), 'at least 0.1 s after the start');
});

test('work that runs out of time is given up', async () => {
  const timeout = vi.spyOn(AbortSignal, 'timeout');
  onTestFinished(() => timeout.mockRestore());
  timeout.mockImplementation((ms) =>
    ms === LIMITS.workMs ? AbortSignal.abort() : new AbortController().signal,
  );
  await refused(run('normalize', tone), 'not done in time');
});

test('a result that fits Discord at no bit rate is refused', async () => {
  lower('outputBytes', 100);
  await refused(run('normalize', tone), 'Trim the file first');
});
