import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { topicsOf } from '../../dist/modules/ads/targeting/classifier.js';
import { position } from '../../dist/modules/tools/audio/position.js';
import {
  excerptOf,
  pagesOf,
  withoutTimes,
} from '../../dist/modules/tools/music-and-film/lyrics.js';
import { typedFields } from '../../dist/modules/support/forms/fields.js';
import readFile from '../../dist/modules/engagement/imports/reading/read-file.thread.js';
import {
  markOf,
  parseAmount,
  parseId,
} from '../../dist/modules/engagement/imports/reading/values.js';
import { NotMinecraft, readStatusReply } from '../../dist/modules/tools/minecraft/ping/packets.js';
import { readReport } from '../../dist/modules/tools/minecraft/ping/report.js';
import { readPicking, readTeams } from '../../dist/modules/community/text-commands/grammar.js';
import { spreadsheetAddress } from '../../dist/modules/support/google-sheets/http/google-sheets.schemas.js';
import { parseAccount } from '../../dist/modules/tools/steam/steam-id.js';
import { markdownHtml } from '../../dist/modules/support/tickets/transcripts/markdown-html.js';
import { codesIn } from '../../dist/modules/economy/vouchers/code-file.js';
import { decodeCustomId } from '../../dist/platform/discord/interactions/custom-id.js';
import { escapeText } from '../../dist/platform/discord/views/markup.js';
import { embedTemplate } from '../../dist/platform/discord/views/template.js';
import { Refusal } from '../../dist/platform/errors.js';
import { toSpreadsheet } from '../../dist/platform/values/csv.js';
import { parseDuration } from '../../dist/platform/values/duration.js';
import { splitList } from '../../dist/platform/values/lists.js';

const ID = '1180000000000000001';
const NO_NAMES = { user: new Map(), role: new Map(), channel: new Map() };

export const isRefusal = (error) => error instanceof Refusal || error instanceof NotMinecraft;

function sqliteSample() {
  const folder = mkdtempSync(join(tmpdir(), 'galvan-fuzz-'));
  const database = new DatabaseSync(join(folder, 'sample.db'));
  database.exec(
    `pragma page_size = 512; create table users (id, xp); insert into users values (${ID}, 5)`,
  );
  database.close();
  const bytes = readFileSync(join(folder, 'sample.db'), 'latin1');
  rmSync(folder, { recursive: true });
  return bytes;
}

const imported = (encoding) => (text) =>
  readFile({ file: Buffer.from(text, encoding), kind: 'xp', guildId: '1' });
const parser = (name, read, samples, ...worst) => ({ name, read, samples, worst });

/** Each with samples, and with the head, unit and tail of inputs that are known to be hard. */
export const parsers = [
  parser(
    'TOML',
    imported(),
    [`[[entries]]\nuserId = "${ID}"\nxp = 1_000\n`],
    ['[[entries]]', '\n', 'x'],
  ),
  parser(
    'JSON',
    imported(),
    [`{"players":[{"id":"${ID}","xp":5}]}`, `{"${ID}":{"xp":1.0}}`],
    ['[{"', '\u0301\u0316', '":1}]'],
  ),
  parser(
    'tables',
    imported(),
    [`user_id,xp\n${ID},"1,234"\n`, `Top\n<@${ID}> - 5 xp\n`],
    ['id,xp\n', '\n', ''],
    ['id,xp\n', ',\n,,\n', ''],
  ),
  parser('SQLite', imported('latin1'), [sqliteSample()]),
  parser('ids', parseId, [`="${ID}"`, `<@!${ID}>`, '1.18E+18']),
  parser(
    'amounts',
    (text) => parseAmount(text, 'points', markOf(text)),
    ['$1,234.50', '1.234,5 pts'],
    ['1.', '0', '1'],
  ),
  parser(
    'voucher codes',
    (text) => codesIn(Buffer.from(text)),
    ['Code;Price\n"AB-1";5\n', 'AB-1\nAB-2'],
    ['Code\n', '\n', ''],
    ['Code\n', '""\n', ''],
  ),
  parser(
    'Markdown',
    (text) => markdownHtml(text, NO_NAMES),
    [
      '> **a** __b__ ~~c~~ ||d|| *e* _f_ `g` \\*',
      '[a](https://b.c) <https://d> <@1> <t:1:R> </a:1> <:a:1>',
      '```js\na\n```\n- b',
    ],
    ['', '[', ''],
    ['', '*', ''],
    ['', '_', ''],
    ['', '<https://', ''],
    ['', '[a](http://<', ''],
  ),
  parser('escapeText', escapeText, ['# a\n 1. *b* @everyone'], ['', '\n', '']),
  parser('durations', parseDuration, ['1.5 hours, 2m and 3s']),
  parser('places in a sound', (text) => position.safeParse(text), ['1:23.5']),
  parser(
    'templates',
    (text) => embedTemplate.safeParse({ title: text, color: text, thumbnail_url: text }),
    ['https://a.b/c'],
    ['https://', '.', ' '],
  ),
  parser('prefix grammar', (text) => [readPicking(text), readTeams(text)], ['a, b | c 2 3 yes']),
  parser('lists', splitList, ['"a, b"', '<@1><@2> c']),
  parser('form fields', (text) => typedFields.safeParse(text), ['a:Name|b+?:Why'], ['a', ' ', 'b']),
  parser('Minecraft packets', (text) => readStatusReply(Buffer.from(text, 'latin1')), [
    '\x04\0\x02{}',
    '\xff\xff\x03\0',
  ]),
  parser(
    'Minecraft reports',
    readReport,
    [
      '{"description":{"text":"§aHi","extra":["b"]},"players":{"online":1,"max":2,"sample":[{"name":"a"}]}}',
    ],
    ['{"description":[', '[],', '""]}'],
    ['{"players":{"online":1,"max":1,"sample":[', '1,', '1]}}'],
  ),
  parser(
    'Steam ids',
    parseAccount,
    ['STEAM_1:0:5', '<https://s.team/p/bc-df>'],
    ['s.team/p/', 'w', ''],
  ),
  parser(
    'lyrics',
    (text) => [pagesOf(withoutTimes(text)), excerptOf(text)],
    ['[ar:A]\n[00:01.50] la <0:02> la\n\n'],
    ['', '[a:\r', ''],
  ),
  parser(
    'the ad classifier',
    (text) => topicsOf({ name: text, description: '', roles: [text] }),
    ['𝓐nime and gaming'],
    ['a', '\u0301\u0316', ''],
  ),
  parser('custom ids', decodeCustomId, ['a.b:%3a:1|2|zz']),
  parser(
    'spreadsheet addresses',
    (text) => spreadsheetAddress.safeParse(text),
    [`https://a/spreadsheets/d/${ID}ab/edit`],
    ['https://a', `/spreadsheets/d/${ID}ab`, ' x'],
  ),
  parser('CSV cells', (text) => toSpreadsheet(['a'], [[text]]), [' =1', '-1.5', '007']),
];
