import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../../../test/harness/process.js';
import readFile from './read-file.thread.js';

const [A, B, GUILD] = ['412345678901234561', '1112345678901234563', '900000000000000009'];

function read(file, kind = 'xp') {
  const result = readFile({ file: Buffer.from(file), kind, guildId: GUILD });
  if (result.unreadable) return result.unreadable;
  const amounts = Object.fromEntries(
    [...result.userIds].map((id, row) => [id, result.amounts[row]]),
  );
  return {
    format: result.format,
    amounts,
    refused: result.refused.map(({ line, cause }) => `${line}: ${cause}`),
  };
}

function sqlite(statements) {
  const path = join(temporaryFolder(), 'levels.db');
  const database = new DatabaseSync(path);
  database.exec(statements);
  database.close();
  return readFileSync(path);
}

const both = (row) => [row(A, 1234), row(B, 56)];
const json = JSON.stringify;
const mee6 = both((id, xp) => ({ id, guild_id: '5', level: 1, xp, detailed_xp: [1, 2, xp] }));
const CLEAN = { amounts: { [A]: 1234, [B]: 56 }, refused: [] };

test.each([
  [
    'mee6',
    json({
      guild: { id: '5' },
      player: mee6[0],
      role_rewards: [{ rank: 1, role: { id: '7' } }],
      players: mee6,
    }),
  ],
  ['mee6', json([[mee6[0]], [mee6[1]]])],
  [
    'lurkr',
    json({ levels: both((userId, xp) => ({ userId, xp, level: 2, user: { avatar: null } })) }),
  ],
  ['polaris_or_xpd', json(both((id, xp) => ({ id, xp })))],
  ['polaris', both((id, xp) => `${id} - ${xp}`).join('\n')],
  ['polaris', ['ID,Total XP', ...both((id, xp) => `${id},${xp}`)].join('\n')],
  [
    'polaris',
    json({
      settings: { rewards: [{ id: '7', level: 2 }] },
      users: Object.fromEntries(both((id, xp) => [id, { xp, cooldown: 1 }])),
    }),
  ],
  ['amari', json({ count: 2, data: both((id, exp) => ({ id, exp, level: 1 })) })],
  ['amari', json({ members: both((id, exp) => ({ id, exp, weeklyExp: 1 })) })],
  [
    'tatsu',
    json({ guild_id: '5', rankings: both((user_id, score) => ({ rank: 1, score, user_id })) }),
  ],
  ['activityrank', json(both((userId, xp) => ({ userId, xp })))],
  ['activityrank', ['userId,xp', ...both((id, xp) => `${id},${xp}`)].join('\n')],
  ['activityrank', both((id, xp) => `[[entries]]\nuserId = ${id}\nxp = ${xp}\n`).join('\n')],
  [
    'discord_leveling_system',
    `[${both((id, xp) => `{"guild_id":${GUILD},"member_id":${id},"xp":1,"total_xp":${xp}}`)},{"guild_id":5,"member_id":${A},"xp":1,"total_xp":9}]`,
  ],
  ['blahaj', json(Object.fromEntries(both((id, xp) => [id, xp])))],
  ['csv', ['Rank,Player,Earned', ...both((id, xp) => `1,${id},${xp}`)].join('\n')],
])('a %s file', (format, file) => {
  expect(read(file)).toEqual({ format, ...CLEAN });
});

test('SQLite files, of which only plain tables are read', () => {
  const levels = `create table leaderboard (guild_id int, member_id int, member_name text, member_level int, member_xp int, member_total_xp int);
    insert into leaderboard values ${both((id, xp) => `(5, ${id}, 'x', 1, 1, ${xp})`)}, (5, ${B}, 'x', 1, 1, 56)`;
  const users = `create table users (userid text, textxp integer, voicexp integer, level integer); insert into users values ${both((id, xp) => `('${id}', ${xp - 6}, 6, 1)`)}`;
  expect(read(sqlite(levels))).toEqual({ format: 'discord_leveling_system', ...CLEAN });
  expect(read(sqlite(users))).toEqual({ format: 'blahaj', ...CLEAN });
  expect(read(sqlite(`create view users as select 1 as userid, 2 as xp`))).toContain(
    'no table named',
  );
  expect(read(sqlite(users).subarray(0, 150))).toContain('damaged');
});

test('UnbelievaBoat, with an infinite balance refused', () => {
  const users = [
    { user_id: A, cash: 1, bank: 2, total: 3 },
    { user_id: B, cash: 'Infinity', bank: 0, total: 'Infinity' },
  ];
  expect(read(json({ users }), 'points')).toEqual({
    format: 'unbelievaboat',
    amounts: { [A]: 300 },
    refused: ['1: "Infinity" is not a plain number'],
  });
});

const TABLE = `User ID,Name,XP\n${A},Zoë,1234\n${B},Kai,56\n`;

test.each([
  ['a byte-order mark', `\ufeff${TABLE}`],
  ['UTF-16', Buffer.from(`\ufeff${TABLE}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(TABLE, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(TABLE, 'latin1')],
  ['CRLF and tabs', TABLE.replaceAll('\n', '\r\n').replaceAll(',', '\t')],
  [
    'a title, blank rows and shouting',
    `Levels, "all"\n\n${TABLE.toUpperCase().replace('\n', '\n,,\n')}\n\n`,
  ],
  ['thousands with a comma', TABLE.replace(',1234', ',"1,234"')],
  ['thousands with a point', TABLE.replaceAll(',', ';').replace(';1234', ';1.234')],
  ['ids guarded from a spreadsheet', TABLE.replace(A, `="${A}"`).replace(B, `'${B}`)],
])('a table with %s', (_case, file) => {
  expect(read(file)).toMatchObject(CLEAN);
});

test('points with either decimal mark', () => {
  const amounts = { [A]: 123_450, [B]: 200_000 };
  expect(read(`id;balance\n${A};1.234,50\n${B};2.000`, 'points')).toMatchObject({
    amounts,
    refused: [],
  });
  expect(read(`id\tbalance\n${A}\t1,234.5\n${B}\t2,000`, 'points')).toMatchObject({
    amounts,
    refused: [],
  });
});

test.each([
  ['1.23457E+17,5', 'a spreadsheet has rounded the id to 1.23457E+17'],
  [`${B},1.234`, 'could be thousands or a fraction'],
  [`${B},1,234`, 'more cells than the table has columns'],
  [`${B},1.23E+06`, 'may have rounded the amount'],
  [`${B},-5`, 'is negative'],
  [`${B},2.5`, 'XP must be whole'],
  [`${B},`, 'the amount is missing'],
  [`${B},1000000000001`, 'above the limit'],
  ['somebody,5', '"somebody" is not a Discord id'],
  [`${A},6`, 'is also on line 2'],
])('the row %s is refused by its line', (row, cause) => {
  expect(read(`id,xp\n${A},5\n\n${row}`)).toMatchObject({
    amounts: { [A]: 5 },
    refused: [expect.stringMatching(new RegExp(`^4: .*${RegExp.escape(cause)}`))],
  });
});

test.each([
  ['', 'empty'],
  ['PK\x03\x04', 'Save it as CSV'],
  [`[\n{"id": "${A}", "xp": 5},\n{"id": `, 'Line 3: the JSON is broken'],
  ['['.repeat(100_000), 'nested too deeply'],
  ['{"status_code": 404, "error": {"message": "No"}}', 'lists no members'],
  ['id,xp\n412345678901234000,5', 'Line 2: every id ends in zeros'],
  [`${A},5,6`, 'several columns could be the amount'],
  [`id,balance\n${A},5`, 'holds points'],
  [`id,xp\n${A},"5`, 'a quote is not closed'],
])('an unreadable file is refused with its cause (%#)', (file, cause) => {
  expect(read(file)).toContain(cause);
});
