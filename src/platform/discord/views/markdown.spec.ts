import { expect, test } from 'vitest';
import { escapeText } from './markup.js';
import { parseInline, parseMarkdown } from './markdown.js';

test.each([
  '<img src=x onerror=alert(1)>',
  '**bold** _it_ ~~no~~ ||x|| `code` <@1> [a](b)',
  'amber_fox and blue_heron',
  '# not a heading',
  '> not a quote \\',
])('what the bot escapes shows as it was typed: %s', (typed) => {
  expect(parseMarkdown(escapeText(typed))).toEqual([{ type: 'line', children: [typed] }]);
});

test('only a web address becomes a link', () => {
  expect(parseInline('[a](javascript:alert(1))')).toEqual(['[a](javascript:alert(1))']);
  expect(parseInline('[a](https://a.example/)')).toEqual([
    { type: 'link', url: 'https://a.example/', children: ['a'] },
  ]);
});

test('styles nest, around mentions and times', () => {
  expect(parseInline('**<@&5> *now*** <t:60:R> snake_case_name')).toEqual([
    {
      type: 'bold',
      children: [
        { type: 'mention', kind: 'role', id: '5' },
        ' ',
        { type: 'italic', children: ['now'] },
      ],
    },
    ' ',
    { type: 'time', millis: 60_000, style: 'R' },
    ' snake_case_name',
  ]);
});

test('a code block keeps its marks', () => {
  expect(parseMarkdown('> a\n```js\n**b**\n```\n- c')).toEqual([
    { type: 'quote', children: ['a'] },
    { type: 'code', text: '**b**' },
    { type: 'item', children: ['c'] },
  ]);
});
