import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { planLock, wanted } from './lock-plan.js';

const SEND = 1n << 11n;
const locker = { guildId: '1', botId: '2', botPermissions: -1n, staffRoleIds: ['3'] };
const bits = fc.bigInt(0n, 2n ** 40n).map(String);
const overwrites = fc.uniqueArray(
  fc
    .record({ id: fc.constantFrom('1', '2', '3', '4', '5'), allow: bits, deny: bits })
    .map((overwrite) => ({ ...overwrite, type: overwrite.id === '2' ? 1 : 0 })),
  { selector: ({ id }) => id },
);

function applied(current, edits, isLocked) {
  const byId = new Map(current.map((overwrite) => [overwrite.id, overwrite]));
  for (const edit of edits) byId.set(edit.id, wanted(edit, byId.get(edit.id), isLocked));
  return [...byId.values()].filter(Boolean);
}

test('a lock leaves only the bot and the staff allowed to write', () => {
  fc.assert(
    fc.property(overwrites, (before) => {
      const locked = applied(before, planLock(before, locker), true);
      const writers = locked.filter(({ allow }) => BigInt(allow) & SEND).map(({ id }) => id);
      expect(writers.filter((id) => id !== '3')).toEqual(['2']);
      expect(BigInt(locked.find(({ id }) => id === '1').deny) & SEND).toBe(SEND);
    }),
  );
});

test('an unlock restores the overwrites exactly, however far the lock got', () => {
  fc.assert(
    fc.property(overwrites, fc.nat(5), (before, reached) => {
      const edits = planLock(before, locker);
      const locked = applied(before, edits.slice(0, reached), true);
      expect(applied(locked, edits, false)).toEqual(before);
    }),
  );
});
