import { drawPng, FONT, type Pen } from '../../../../platform/index.js';

const SQUARE = 48;
const EDGE = 20;
const SIZE = 8 * SQUARE + 2 * EDGE;
const GLYPHS: Record<string, string> = { k: '♚', q: '♛', r: '♜', b: '♝', n: '♞', p: '♟' };

function drawPiece(pen: Pen, piece: string, x: number, y: number): void {
  const glyph = GLYPHS[piece.toLowerCase()];
  if (!glyph) return;
  const isWhite = piece === piece.toUpperCase();
  pen.font = `42px "${FONT}"`;
  pen.strokeStyle = '#1b1b1f';
  pen.lineWidth = 2.5;
  if (isWhite) pen.strokeText(glyph, x, y);
  pen.fillStyle = isWhite ? '#ffffff' : '#1b1b1f';
  pen.fillText(glyph, x, y);
}

/** White is always at the bottom, since both players look at the same message. */
export function boardPicture(fen: string, lastSquare: string | undefined): Promise<Buffer> {
  const squares = fen.replace(/ .*|\//g, '').replace(/\d/g, (count) => '.'.repeat(Number(count)));
  const centre = (index: number): number => EDGE + (index + 0.5) * SQUARE;

  return drawPng(SIZE, SIZE, (pen) => {
    pen.fillStyle = '#2b2d31';
    pen.fillRect(0, 0, SIZE, SIZE);
    pen.textAlign = 'center';
    pen.textBaseline = 'middle';
    for (let row = 0; row < 8; row += 1) {
      pen.font = `12px "${FONT}"`;
      pen.fillStyle = '#dbdee1';
      pen.fillText(String(8 - row), EDGE / 2, centre(row));
      pen.fillText('abcdefgh'.charAt(row), centre(row), SIZE - EDGE / 2);
      for (let file = 0; file < 8; file += 1) {
        const isLast = `${'abcdefgh'.charAt(file)}${8 - row}` === lastSquare;
        const shade = (row + file) % 2 === 0 ? '#eed9b6' : '#b58863';
        pen.fillStyle = isLast ? '#d9c945' : shade;
        pen.fillRect(EDGE + file * SQUARE, EDGE + row * SQUARE, SQUARE, SQUARE);
        drawPiece(pen, squares.charAt(row * 8 + file), centre(file), centre(row));
      }
    }
  });
}
