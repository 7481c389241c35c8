import { invalidRequest } from '../../../../platform/index.js';
import { notAudio } from '../audio.errors.js';
import { formatPosition } from '../position.js';
import type { Task } from '../task.js';
import { equalizer, LIMITER, mixer, pitchShift, POLISH, voiceEffect } from './filters.js';
import type { Sound, Studio } from './ffmpeg-session.js';

const CLOSE_ENOUGH_LU = 0.2;
const MOST_PASSES = 5;
/** How much of the denoised sound a remaster takes. The model is made for speech, and harms music. */
const REMASTER_DENOISING = 0.5;
const BEFORE_COMPRESSION_LUFS = -20;

export interface Changed {
  readonly sound: Sound;
  readonly note?: string;
}

async function loudnessOf(studio: Studio, sound: Sound): Promise<number> {
  const { lufs } = await studio.measure(sound);
  if (lufs === undefined) throw notAudio('It is silent, or too short to have a loudness.');
  return lufs;
}

/** The limiter takes some loudness away again, so the gain is corrected until the result is right. */
async function normalize(studio: Studio, sound: Sound, target: number): Promise<Changed> {
  let gain = target - (await loudnessOf(studio, sound));
  for (let pass = 1; ; pass += 1) {
    const louder = await studio.filter(
      'Setting the loudness',
      [sound],
      `volume=${gain.toFixed(2)}dB,${LIMITER}`,
      sound.seconds,
    );
    const lufs = await loudnessOf(studio, louder);
    if (Math.abs(target - lufs) <= CLOSE_ENOUGH_LU || pass === MOST_PASSES)
      return { sound: louder, note: `Its loudness is now ${lufs.toFixed(1)} LUFS.` };
    await studio.discard(louder);
    // Deep in the limiter, a decibel more gives less than a decibel.
    gain += (target - lufs) * pass;
  }
}

async function remaster(studio: Studio, sound: Sound, target: number): Promise<Changed> {
  const gain = BEFORE_COMPRESSION_LUFS - (await loudnessOf(studio, sound));
  const clean = await studio.denoise(sound);
  const blend = `[0]volume=${2 * (1 - REMASTER_DENOISING)}[a];[1]volume=${2 * REMASTER_DENOISING}[b];[a][b]amix`;
  const graph = `${blend},volume=${gain.toFixed(2)}dB,${POLISH}`;
  const polished = await studio.filter('Polishing', [sound, clean], graph, sound.seconds);
  await studio.discard(clean);
  return normalize(studio, polished, target);
}

async function trim(studio: Studio, sound: Sound, start: number, end: number): Promise<Changed> {
  const length = formatPosition(sound.seconds);
  if (start >= sound.seconds) throw invalidRequest(`start: the file is only ${length} long`);
  const cut = `atrim=start=${start},asetpts=PTS-STARTPTS`;
  return {
    sound: await studio.filter('Trimming', [sound], cut, Math.min(end, sound.seconds) - start),
    note:
      end > sound.seconds + 0.1 ? `The file ends at ${length}, so the cut does too.` : undefined,
  };
}

export async function applyEffect(
  studio: Studio,
  task: Task,
  sound: Sound,
  second = sound,
): Promise<Changed> {
  const filtered = async (graph: string, seconds?: number, inputs = [sound]): Promise<Changed> => ({
    sound: await studio.filter('Working', inputs, graph, seconds),
  });
  switch (task.tool) {
    case 'normalize':
      return normalize(studio, sound, task.lufs);
    case 'remaster':
      return remaster(studio, sound, task.lufs);
    case 'cleanup':
      return { sound: await studio.denoise(sound) };
    case 'trim':
      return trim(studio, sound, task.start, task.end);
    case 'equalize':
      return filtered(equalizer(task), sound.seconds);
    case 'mix':
      return filtered(
        mixer(sound, second, task.secondDb),
        Math.max(sound.seconds, second.seconds),
        [sound, second],
      );
    case 'pitch':
      return filtered(pitchShift(sound, task.semitones), sound.seconds);
    case 'stretch':
      return filtered(`atempo=${task.speed}`, sound.seconds / task.speed);
    case 'voicefx':
      return filtered(voiceEffect(sound, task.voice));
    default:
      return { sound };
  }
}
