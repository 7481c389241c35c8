import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { excerptOf, pagesOf, withoutTimes } from './lyrics.js';

test('pages lose no word, split no character and fit an embed', () => {
  const piece = fc.constantFrom('la', ' ', '\n', '\n\n', '🎵'.repeat(401), 'x'.repeat(333));
  const words = (text) => text.replace(/\s/g, '');
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 60, size: 'max' }), (pieces) => {
      const pages = pagesOf(pieces.join(''));
      expect(words(pages.join(''))).toBe(words(pieces.join('')));
      expect(pages.filter((page) => page.length > 1500 || !page.isWellFormed())).toEqual([]);
    }),
  );
});

test('an excerpt is at most six lines, and at most half of them', () => {
  expect(excerptOf('a\nb\n\nc\nd')).toBe('a\nb');
  expect(excerptOf('la\n'.repeat(40))).toBe('la\n'.repeat(6).trim());
});

test('synced lyrics lose their tags and times, and keep their headings', () => {
  expect(withoutTimes('[ar:Nobody]\n[00:01.00][01:02.5] [Chorus] la <00:01.50>la')).toBe(
    '[Chorus] la la',
  );
});
