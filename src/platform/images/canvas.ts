import { createRequire } from 'node:module';
import type { SKRSContext2D } from '@napi-rs/canvas';

export type Pen = SKRSContext2D;

/** The bundled font, so that pictures look the same on a machine that has none. */
export const FONT = 'Galvan Sans';

type Library = typeof import('@napi-rs/canvas');

const require = createRequire(import.meta.url);
/** Node remembers a failed `import()` for good, and a failed `require` not at all. */
const requireLibrary: (name: '@napi-rs/canvas') => Library = require;
let library: Library | undefined;

function withFont(canvas: Library): Library {
  for (const file of ['DejaVuSans.ttf', 'DejaVuSans-Bold.ttf']) {
    if (!canvas.GlobalFonts.registerFromPath(require.resolve(`dejavu-fonts-ttf/ttf/${file}`), FONT))
      throw new Error(`The font ${file} could not be read.`);
  }
  return canvas;
}

/** Loaded on first use: a process that draws nothing does not pay its memory. */
export function loadCanvas(): Promise<Library> {
  return Promise.resolve().then(() => (library ??= withFont(requireLibrary('@napi-rs/canvas'))));
}

export async function drawPng(
  width: number,
  height: number,
  draw: (pen: Pen) => void,
): Promise<Buffer> {
  const canvas = (await loadCanvas()).createCanvas(width, height);
  draw(canvas.getContext('2d'));
  return canvas.encode('png');
}
