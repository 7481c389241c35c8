import { createRequire } from 'node:module';
import {
  createCanvas,
  GlobalFonts,
  type Image,
  loadImage,
  type SKRSContext2D,
} from '@napi-rs/canvas';

export interface RankCard {
  readonly name: string;
  readonly avatar: Uint8Array | undefined;
  readonly accent: string;
  readonly level: string;
  readonly rank: string;
  /** Such as "225 / 1,100 XP". */
  readonly progressText: string;
  readonly totalText: string;
  /** From 0 to 1. */
  readonly progress: number;
}

// Each covers what those before it lack: Latin, Greek, Cyrillic, Arabic and Hebrew; emoji; CJK.
const FONT_FILES = {
  Text: 'dejavu-fonts-ttf/ttf/DejaVuSans-Bold.ttf',
  Emoji: 'twemoji-colr-font/twemoji.woff2',
  Chinese:
    '@openfonts/noto-sans-sc_chinese-simplified/files/noto-sans-sc-chinese-simplified-700.woff2',
  Japanese: '@openfonts/noto-sans-jp_japanese/files/noto-sans-jp-japanese-700.woff2',
  Korean: '@openfonts/noto-sans-kr_korean/files/noto-sans-kr-korean-700.woff2',
};
for (const [family, file] of Object.entries(FONT_FILES)) {
  GlobalFonts.registerFromPath(createRequire(import.meta.url).resolve(file), `Card ${family}`);
}
const FAMILIES = Object.keys(FONT_FILES)
  .map((family) => `"Card ${family}"`)
  .join(', ');

const SIZE = { width: 900, height: 260 };
const AVATAR = { x: 40, y: 40, size: 180 };
const TEXT = { left: 256, right: 860 };
const COLOURS = { background: '#23252a', track: '#3d4047', text: '#f2f3f5', faint: '#a3a9b2' };

const RIGHT_TO_LEFT = /^\P{L}*[\p{sc=Arabic}\p{sc=Hebrew}]/u;

function graphemes(text: string): string[] {
  return [...new Intl.Segmenter().segment(text)].map(({ segment }) => segment);
}

function setFont(
  pen: SKRSContext2D,
  pixels: number,
  colour: string,
  align: 'left' | 'right' | 'center',
): void {
  pen.font = `${pixels}px ${FAMILIES}`;
  pen.fillStyle = colour;
  pen.textAlign = align;
}

/** Shrinks a long name a little, and then cuts it between whole characters. */
function drawName(pen: SKRSContext2D, name: string): void {
  const room = TEXT.right - TEXT.left;
  for (const pixels of [42, 36, 30]) {
    setFont(pen, pixels, COLOURS.text, 'left');
    if (pen.measureText(name).width <= room) break;
  }
  const parts = graphemes(name);
  let shown = name;
  while (parts.length > 1 && pen.measureText(shown).width > room) {
    parts.pop();
    shown = `${parts.join('')}…`;
  }
  // The direction puts the ellipsis, and any digits, at the right end.
  pen.direction = RIGHT_TO_LEFT.test(name) ? 'rtl' : 'ltr';
  pen.fillText(shown, TEXT.left, 84);
  pen.direction = 'ltr';
}

function drawAvatar(
  pen: SKRSContext2D,
  image: Image | undefined,
  { name, accent }: RankCard,
): void {
  const radius = AVATAR.size / 2;
  pen.save();
  pen.beginPath();
  pen.arc(AVATAR.x + radius, AVATAR.y + radius, radius, 0, 2 * Math.PI);
  pen.clip();
  pen.fillStyle = COLOURS.track;
  pen.fill();
  if (image) {
    pen.drawImage(image, AVATAR.x, AVATAR.y, AVATAR.size, AVATAR.size);
  } else {
    setFont(pen, 84, accent, 'center');
    pen.fillText(
      graphemes(name)[0]?.toUpperCase() ?? '',
      AVATAR.x + radius,
      AVATAR.y + radius + 30,
    );
  }
  pen.restore();
}

function drawBar(pen: SKRSContext2D, { progress, accent }: RankCard): void {
  const [top, height, width] = [160, 26, TEXT.right - TEXT.left];
  pen.save();
  pen.beginPath();
  pen.roundRect(TEXT.left, top, width, height, height / 2);
  pen.clip();
  pen.fillStyle = COLOURS.track;
  pen.fill();
  pen.fillStyle = accent;
  pen.fillRect(TEXT.left, top, width * progress, height);
  pen.restore();
}

export default async function drawRankCard(card: RankCard): Promise<Uint8Array> {
  const canvas = createCanvas(SIZE.width, SIZE.height);
  const pen = canvas.getContext('2d');
  pen.fillStyle = COLOURS.background;
  pen.roundRect(0, 0, SIZE.width, SIZE.height, 24);
  pen.fill();

  drawAvatar(
    pen,
    card.avatar && (await loadImage(Buffer.from(card.avatar)).catch(() => undefined)),
    card,
  );
  drawName(pen, card.name);
  drawBar(pen, card);
  setFont(pen, 28, card.accent, 'left');
  pen.fillText(card.level, TEXT.left, 140);
  setFont(pen, 28, COLOURS.text, 'right');
  pen.fillText(card.rank, TEXT.right, 140);
  setFont(pen, 18, COLOURS.faint, 'left');
  pen.fillText(card.progressText, TEXT.left, 218);
  setFont(pen, 18, COLOURS.faint, 'right');
  pen.fillText(card.totalText, TEXT.right, 218);
  return canvas.encode('png');
}
