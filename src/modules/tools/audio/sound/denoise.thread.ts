import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import createRnnoise from '@echogarden/rnnoise-wasm';

export interface Denoising {
  /** Both files hold interleaved 32-bit floats at 48 kHz. */
  readonly from: string;
  readonly to: string;
  readonly channels: number;
}

const FRAME = 480;
const BYTES = Float32Array.BYTES_PER_ELEMENT;
/** RNNoise takes floats at the scale of 16-bit samples. */
const SCALE = 32_768;

export default async function denoise({ from, to, channels }: Denoising): Promise<void> {
  const rnnoise = await createRnnoise();
  const states = Array.from({ length: channels }, () => rnnoise._rnnoise_create(0));
  const pointer = rnnoise._malloc(FRAME * BYTES);
  const frame = rnnoise.HEAPF32.subarray(pointer / BYTES, pointer / BYTES + FRAME);
  const block = new Float32Array(FRAME * channels);
  const [input, output] = [openSync(from, 'r'), openSync(to, 'w')];

  try {
    // The model answers one frame late, so each block gives as much as the one before held.
    let owed = 0;
    do {
      const read = readSync(input, block.fill(0));
      for (const [channel, state] of states.entries()) {
        for (let at = 0; at < FRAME; at += 1)
          frame[at] = (block[at * channels + channel] ?? 0) * SCALE;
        rnnoise._rnnoise_process_frame(state, pointer, pointer);
        for (let at = 0; at < FRAME; at += 1)
          block[at * channels + channel] = (frame[at] ?? 0) / SCALE;
      }
      writeSync(output, block, 0, owed);
      owed = read;
    } while (owed > 0);
  } finally {
    closeSync(input);
    closeSync(output);
  }
}
