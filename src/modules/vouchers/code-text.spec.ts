import { expect, test } from 'vitest';
import { splitCodes, textOf } from './code-text.js';

test.each([
  ['lines', Buffer.from('AB-1\r\ncd-2\r\n')],
  ['a byte-order mark', Buffer.from('\ufeffAB-1,cd-2')],
  ['quotes and semicolons', Buffer.from('"AB-1";"cd-2";""\r\n;;')],
  ['UTF-16', Buffer.from('\ufeffAB-1\tcd-2', 'utf16le')],
  ['big-endian UTF-16', Buffer.from('\ufeffAB-1\ncd-2', 'utf16le').swap16()],
])('a file with %s gives its codes exactly', (_form, file) => {
  expect(splitCodes(textOf(file))).toEqual(['AB-1', 'cd-2']);
});
