import { drawPng, FONT, type Pen } from '../../../platform/index.js';
import type { Day } from './stats.service.js';

const WIDTH = 900;
const PLOT = { left: 70, right: 24, top: 44, height: 130, step: 210 };
const PLOT_WIDTH = WIDTH - PLOT.left - PLOT.right;
const COLOURS = { background: '#2b2d31', grid: '#42454c', text: '#dbdee1', faint: '#949ba4' };
const MAX_DATE_LABELS = 8;

interface Series {
  readonly name: string;
  readonly colour: string;
  readonly read: (day: Day) => number | null;
}

const PLOTS: readonly { shape: 'bars' | 'lines'; series: readonly Series[] }[] = [
  { shape: 'bars', series: [{ name: 'Messages', colour: '#f5b700', read: (day) => day.messages }] },
  {
    shape: 'bars',
    series: [
      { name: 'Joins', colour: '#4fa3f7', read: (day) => day.joins },
      { name: 'Leaves', colour: '#f47b67', read: (day) => day.leaves },
    ],
  },
  {
    shape: 'lines',
    series: [
      { name: 'Members', colour: '#b9a4ff', read: (day) => day.members },
      { name: 'Most online', colour: '#45d483', read: (day) => day.online },
    ],
  },
];

const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumFractionDigits: 1 });
const shortDate = new Intl.DateTimeFormat('en-GB', {
  day: 'numeric',
  month: 'short',
  timeZone: 'UTC',
});

/** The first round number at or above the value whose half is whole too. */
function axisTop(highest: number): number {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(highest, 1)));
  return (
    [1, 2, 4, 6, 8, 10]
      .map((factor) => factor * magnitude)
      .find((top) => top >= highest && top % 2 === 0) ?? highest
  );
}

function drawFrame(pen: Pen, days: readonly Day[], series: readonly Series[], top: number): void {
  pen.font = `bold 15px "${FONT}"`;
  pen.textAlign = 'left';
  let x = 0;
  for (const { name, colour } of series) {
    pen.fillStyle = colour;
    pen.fillRect(x, -28, 11, 11);
    pen.fillStyle = COLOURS.text;
    pen.fillText(name, x + 17, -17);
    x += pen.measureText(name).width + 40;
  }

  pen.font = `13px "${FONT}"`;
  pen.textAlign = 'right';
  for (const part of [0, 0.5, 1]) {
    pen.fillStyle = COLOURS.grid;
    pen.fillRect(0, PLOT.height * (1 - part), PLOT_WIDTH, 1);
    pen.fillStyle = COLOURS.faint;
    pen.fillText(compact.format(top * part), -10, PLOT.height * (1 - part) + 5);
  }

  pen.textAlign = 'center';
  const every = Math.ceil(days.length / MAX_DATE_LABELS);
  days.forEach(({ day }, index) => {
    if ((days.length - 1 - index) % every !== 0) return;
    pen.fillText(
      shortDate.format(new Date(day)),
      ((index + 0.5) * PLOT_WIDTH) / days.length,
      PLOT.height + 21,
    );
  });
}

function drawBars(
  pen: Pen,
  heights: readonly (number | null)[],
  position: number,
  of: number,
): void {
  const slot = PLOT_WIDTH / heights.length;
  const width = Math.min(slot * 0.7, 64) / of;
  heights.forEach((height, index) => {
    if (height)
      pen.fillRect(
        (index + 0.5) * slot + (position - of / 2) * width,
        PLOT.height - height,
        width,
        height,
      );
  });
}

/** A day with no count leaves a gap in the line. */
function drawLine(pen: Pen, heights: readonly (number | null)[]): void {
  const slot = PLOT_WIDTH / heights.length;
  pen.lineWidth = 2;
  heights.forEach((height, index) => {
    if (height === null) return;
    const [x, y, before] = [(index + 0.5) * slot, PLOT.height - height, heights[index - 1]];
    pen.beginPath();
    pen.arc(x, y, Math.min(3.5, slot / 2), 0, 2 * Math.PI);
    pen.fill();
    if (typeof before !== 'number') return;
    pen.beginPath();
    pen.moveTo(x - slot, PLOT.height - before);
    pen.lineTo(x, y);
    pen.stroke();
  });
}

export function drawChart(days: readonly Day[]): Promise<Buffer> {
  return drawPng(WIDTH, PLOT.step * PLOTS.length, (pen) => {
    pen.fillStyle = COLOURS.background;
    pen.fillRect(0, 0, WIDTH, PLOT.step * PLOTS.length);
    pen.translate(PLOT.left, PLOT.top);

    for (const { shape, series } of PLOTS) {
      const top = axisTop(
        Math.max(...series.flatMap(({ read }) => days.map((day) => read(day) ?? 0))),
      );
      drawFrame(pen, days, series, top);
      series.forEach(({ colour, read }, position) => {
        const heights = days
          .map(read)
          .map((value) => (value === null ? null : (value / top) * PLOT.height));
        pen.fillStyle = pen.strokeStyle = colour;
        if (shape === 'bars') drawBars(pen, heights, position, series.length);
        else drawLine(pen, heights);
      });
      pen.translate(0, PLOT.step);
    }
  });
}
