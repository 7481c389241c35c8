import { expect, test } from 'vitest';
import { codesIn } from './code-file.js';

test.each([
  ['lines', Buffer.from('AB-1\r\ncd-2\r\n')],
  ['a byte-order mark', Buffer.from('\ufeffAB-1,cd-2')],
  ['quotes and semicolons', Buffer.from('"AB-1";"cd-2";""\r\n;;')],
  ['UTF-16', Buffer.from('\ufeffAB-1\tcd-2', 'utf16le')],
  ['big-endian UTF-16', Buffer.from('\ufeffAB-1\ncd-2', 'utf16le').swap16()],
  ['a heading', Buffer.from('Codes\nAB-1\n\ncd-2\n')],
  ['other columns', Buffer.from('No;Gift card code;Value\r1;AB-1;"1,50"\r2; cd-2 ;3')],
  ['a title', Buffer.from('Spring sale, 2027\n\nnote,code\n"a, b",AB-1\n,cd-2\nTotal')],
])('a file with %s gives its codes exactly', (_form, file) => {
  expect(codesIn(file)).toEqual(['AB-1', 'cd-2']);
});

test.each([
  ['AB-1,10\ncd-2,10', 'line 1 holds more than a code'],
  ['\nSpring sale\nAB-1', 'line 2 holds more than a code'],
  ['code\n"AB-1\ncd-2', 'a quote that is not closed'],
])('%j is refused rather than guessed at', (text, cause) => {
  expect(() => codesIn(Buffer.from(text))).toThrow(cause);
});

test('neither a total nor an unknown heading is sold as a code', () => {
  expect(codesIn(Buffer.from('Code,Value\nAB-1,5\nTotal,5'))).toEqual(['AB-1']);
  expect(() => codesIn(Buffer.from('Serial\nAB-1\ncd-2'))).toThrow('begins with a word');
  expect(codesIn(Buffer.from('Apple\nPear'))).toEqual(['Apple', 'Pear']);
});
