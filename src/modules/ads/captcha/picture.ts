import { drawPng, FONT, type Pen } from '../../../platform/index.js';

const WIDTH = 320;
const HEIGHT = 110;
const MARGIN = 22;

function between(low: number, high: number): number {
  return low + Math.random() * (high - low);
}

function ink(lightness: number): string {
  return `hsl(${Math.round(between(0, 360))}, 60%, ${lightness}%)`;
}

function scribble(pen: Pen, lightness: number, width: number): void {
  const y = () => between(10, HEIGHT - 10);
  pen.strokeStyle = ink(lightness);
  pen.lineWidth = width;
  pen.beginPath();
  pen.moveTo(0, y());
  pen.bezierCurveTo(WIDTH / 3, y(), (2 * WIDTH) / 3, y(), WIDTH, y());
  pen.stroke();
}

/** Dark on light and barely overlapping, so that it can be read on a phone. */
export function drawCaptcha(code: string): Promise<Buffer> {
  const step = (WIDTH - 2 * MARGIN) / code.length;
  return drawPng(WIDTH, HEIGHT, (pen) => {
    pen.fillStyle = '#f6f5f0';
    pen.fillRect(0, 0, WIDTH, HEIGHT);
    for (let line = 0; line < 6; line += 1) scribble(pen, 80, between(2, 6));

    pen.textAlign = 'center';
    pen.textBaseline = 'middle';
    for (const [index, character] of [...code].entries()) {
      pen.save();
      pen.translate(MARGIN + step * (index + 0.5), HEIGHT / 2 + between(-13, 13));
      pen.rotate(between(-0.3, 0.3));
      pen.transform(1, 0, between(-0.15, 0.15), between(0.95, 1.2), 0, 0);
      pen.font = `bold ${Math.round(between(42, 48))}px "${FONT}"`;
      pen.fillStyle = ink(26);
      pen.fillText(character, 0, 0);
      pen.restore();
    }
    for (let line = 0; line < 2; line += 1) scribble(pen, 30, 1.5);
  });
}
