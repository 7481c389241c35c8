import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findFfmpeg } from '../../src/modules/tools/audio/sound/ffmpeg.js';

export const RATE = 48_000;
const ffmpeg = findFfmpeg();

export function transcode(data, inputOptions, outputOptions) {
  const folder = mkdtempSync(join(tmpdir(), 'galvan-test-'));
  try {
    writeFileSync(join(folder, 'in'), data);
    execFileSync(ffmpeg, ['-v', 'error', ...inputOptions, '-i', 'in', ...outputOptions, 'out'], {
      cwd: folder,
    });
    return readFileSync(join(folder, 'out'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const RAW = ['-f', 'f32le', '-ar', String(RATE), '-ac', '1'];

export function fileOf(samples, options = ['-f', 'wav']) {
  return transcode(Buffer.from(samples.buffer), RAW, options);
}

export function samplesOf(data) {
  return new Float32Array(new Uint8Array(transcode(data, [], RAW)).buffer);
}

/** `tones` maps frequencies to amplitudes. */
export function chord(tones, seconds) {
  const parts = Object.entries(tones);
  return Float32Array.from({ length: seconds * RATE }, (_, at) =>
    parts.reduce(
      (sum, [hertz, size]) => sum + size * Math.sin((2 * Math.PI * hertz * at) / RATE),
      0,
    ),
  );
}

export function noise(length, size) {
  let state = 1;
  return Float32Array.from({ length }, () => {
    state = (state * 48_271) % 2_147_483_647;
    return size * (state / 2 ** 30 - 1);
  });
}

export const secondsOf = (samples) => samples.length / RATE;

/** Of one tone: from the rising zero crossings of its middle half. */
export function pitchOf(samples) {
  const crossings = [];
  for (let at = samples.length >> 2; at < (samples.length * 3) / 4; at += 1)
    if (samples[at - 1] < 0 && samples[at] >= 0) crossings.push(at);
  return ((crossings.length - 1) * RATE) / (crossings.at(-1) - crossings[0]);
}

/** The amplitude of one frequency, in decibels. */
export function levelAt(samples, hertz) {
  let [cosine, sine] = [0, 0];
  samples.forEach((sample, at) => {
    cosine += sample * Math.cos((2 * Math.PI * hertz * at) / RATE);
    sine += sample * Math.sin((2 * Math.PI * hertz * at) / RATE);
  });
  return 20 * Math.log10((2 * Math.hypot(cosine, sine)) / samples.length);
}

/** In decibels. Whatever is not the clean sound, at the scale that fits best, counts as noise. */
export function signalToNoise(clean, heard) {
  const dot = (a, b) => a.reduce((sum, value, at) => sum + value * (b[at] ?? 0), 0);
  const signal = dot(clean, heard) ** 2 / dot(clean, clean);
  return 10 * Math.log10(signal / (dot(heard, heard) - signal));
}

function biquad(samples, [b0, b1, b2], [a1, a2]) {
  let [x1, x2, y1, y2] = [0, 0, 0, 0];
  return Float64Array.from(samples, (x) => {
    const y = b0 * x + b1 * x1 + b2 * x2 - a1 * y1 - a2 * y2;
    [x1, x2, y1, y2] = [x, x1, y, y1];
    return y;
  });
}

/** Integrated loudness by ITU-R BS.1770, so that FFmpeg's meter is not its own judge. */
export function loudnessOf(samples) {
  const shelved = biquad(
    samples,
    [1.53512485958697, -2.69169618940638, 1.19839281085285],
    [-1.69065929318241, 0.73248077421585],
  );
  const weighted = biquad(shelved, [1, -2, 1], [-1.99004745483398, 0.99007225036621]);
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  const lufs = (power) => -0.691 + 10 * Math.log10(power);
  const blocks = [];
  for (let at = 0; at + 0.4 * RATE <= weighted.length; at += 0.1 * RATE)
    blocks.push(mean(weighted.subarray(at, at + 0.4 * RATE).map((value) => value * value)));
  const audible = blocks.filter((power) => lufs(power) > -70);
  return lufs(mean(audible.filter((power) => lufs(power) > lufs(mean(audible)) - 10)));
}
