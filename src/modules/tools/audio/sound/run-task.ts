import type { Format, Task } from '../task.js';
import { describe, formatOf, spectrogram } from './describe.js';
import { applyEffect } from './effects.js';
import { encode } from './encode.js';
import type { Studio } from './ffmpeg-session.js';

export type Result =
  | { readonly kind: 'facts'; readonly facts: Record<string, string> }
  | { readonly kind: 'picture'; readonly data: Buffer }
  | {
      readonly kind: 'sound';
      readonly data: Buffer;
      readonly format: Format;
      readonly seconds: number;
      readonly notes: readonly string[];
    };

/** Without a format, the result has that of the first upload. */
export async function perform(
  studio: Studio,
  task: Task,
  [upload = Buffer.alloc(0), other]: readonly Buffer[],
  wanted?: Format,
): Promise<Result> {
  const source = await studio.decode(upload);
  if (task.tool === 'metadata') return { kind: 'facts', facts: await describe(studio, source) };
  if (task.tool === 'spectrogram')
    return { kind: 'picture', data: await spectrogram(studio, source) };

  const second = other && (await studio.decode(other));
  const changed = await applyEffect(studio, task, source, second);
  const { data, format, note } = await encode(studio, changed.sound, wanted ?? formatOf(source));
  const notes = [changed.note, note].filter((line) => line !== undefined);
  return { kind: 'sound', data, format, seconds: changed.sound.seconds, notes };
}
