import { expect, onTestFinished, test, vi } from 'vitest';
import { checkFfmpeg } from '../../src/cli/doctor/machine-checks.js';
import { refused } from '../harness/refusals.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

function hideFfmpeg() {
  vi.stubEnv('PATH', '');
  onTestFinished(() => void vi.unstubAllEnvs());
}

test('without FFmpeg, an audio command says what to install', async () => {
  const { alice } = await world.guild();
  const file = world.discord.cdn.upload('take.wav', Buffer.alloc(100));
  hideFfmpeg();

  const reply = await alice.runs('/audio normalize', { file });
  await world.settle();

  await refused(reply, 'apt install ffmpeg');
});

test('without FFmpeg, the doctor says what to install, and finds no fault', () => {
  hideFfmpeg();
  expect(checkFfmpeg()).toEqual({
    isOk: true,
    isWarning: true,
    text: expect.stringContaining('apt install ffmpeg'),
  });
});
