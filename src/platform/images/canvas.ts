import { createRequire } from 'node:module';
import type { SKRSContext2D } from '@napi-rs/canvas';

export type Pen = SKRSContext2D;

/** The bundled font, so that pictures look the same on a machine that has none. */
export const FONT = 'Galvan Sans';

let library: Promise<typeof import('@napi-rs/canvas')> | undefined;

/** Loaded on first use: a process that draws nothing does not pay its memory. */
export function loadCanvas(): Promise<typeof import('@napi-rs/canvas')> {
  library ??= import('@napi-rs/canvas').then((canvas) => {
    for (const file of ['DejaVuSans.ttf', 'DejaVuSans-Bold.ttf']) {
      canvas.GlobalFonts.registerFromPath(
        createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${file}`),
        FONT,
      );
    }
    return canvas;
  });
  return library;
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
