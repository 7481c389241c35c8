import { printParseErrorCode, visit } from 'jsonc-parser';
import type { Collector } from './collector.js';
import { fieldName, type Layout, layoutOf, rowOf } from './fields.js';
import { type ImportKind, Unreadable } from './rows.js';
import { isExponential } from './values.js';

const MAX_DEPTH = 16;

/** Parts of an export that hold ids and numbers, but no member's total. */
const NOT_MEMBERS = ['settings', 'role_rewards', 'rewards', 'guild', 'user_guild_settings'];

/** The name under which each bot lists its members. */
const LIST_NAMES: Record<string, string | undefined> = {
  players: 'mee6',
  levels: 'lurkr',
  rankings: 'tatsu',
};

interface Frame {
  readonly isArray: boolean;
  /** Its name in its parent. */
  readonly name: string;
  readonly line: number;
  readonly isSkipped: boolean;
  readonly keys: string[];
  readonly values: string[];
  key: string;
}

function isIdKey(key: string): boolean {
  return /^\d{15,20}$/.test(key) || isExponential(key);
}

function formatOf(list: Frame, keys: readonly string[]): string {
  if (!list.isArray) return 'polaris';
  if (keys.includes('total_xp')) return 'discord_leveling_system';
  if (keys.includes('detailed_xp')) return 'mee6';
  if (keys.includes('exp')) return 'amari';
  if (keys.includes('cash')) return 'unbelievaboat';
  if (keys.includes('points')) return 'tatsu';
  // Polaris and xpd write the very same list of `id` and `xp`.
  return LIST_NAMES[list.name] ?? (keys.includes('userId') ? 'activityrank' : 'polaris_or_xpd');
}

/**
 * Finds the members wherever a bot lists them: as objects in an array, or under their ids. Numbers
 * are read as they are spelled, so an id keeps every digit. Returns the format's name.
 */
export function readJson(text: string, kind: ImportKind, collector: Collector): string {
  const stack: Frame[] = [];
  const layouts = new Map<string, Layout>();
  let format = 'blahaj';
  collector.mark = '.';

  const open = (isArray: boolean, line: number): void => {
    if (stack.length >= MAX_DEPTH)
      throw new Unreadable(`Line ${line + 1}: the JSON is nested too deeply to be an export.`);
    const parent = stack.at(-1);
    const name = parent?.key ?? '';
    stack.push({
      isArray,
      name,
      line: line + 1,
      isSkipped: (parent?.isSkipped ?? false) || NOT_MEMBERS.includes(name),
      keys: [],
      values: [],
      key: '',
    });
  };

  const closeObject = (): void => {
    const [record, list] = [stack.pop(), stack.at(-1)];
    if (!record || record.isSkipped || !list || !(list.isArray || isIdKey(record.name))) return;
    const signature = record.keys.join(',');
    const layout = layouts.get(signature) ?? layoutOf(record.keys.map(fieldName), kind);
    if (layouts.size < 100) layouts.set(signature, layout);

    const hasId = !list.isArray || layout.id >= 0;
    if (!hasId && layout.amounts.length === 0) return;
    if (layout.amounts.length === 0)
      return collector.refuse(record.line, `it has no ${kind === 'xp' ? 'XP' : 'points'}`);
    if (collector.isEmpty) format = formatOf(list, record.keys);
    collector.add(
      rowOf(record.line, record.values, layout, list.isArray ? undefined : record.name),
    );
  };

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => open(false, line),
      onArrayBegin: (_offset, _length, line) => {
        const parent = stack.at(-1);
        if (parent?.key === 'detailed_xp')
          [parent.keys, parent.values].forEach((list) => list.push(parent.key));
        open(true, line);
      },
      onObjectEnd: closeObject,
      onArrayEnd: () => void stack.pop(),
      onObjectProperty: (key) => Object.assign(stack.at(-1) ?? {}, { key }),
      onLiteralValue: (value: unknown, offset, length, line) => {
        const frame = stack.at(-1);
        if (!frame || frame.isArray || frame.isSkipped) return;
        const spelled =
          typeof value === 'string'
            ? value
            : value === null
              ? ''
              : text.slice(offset, offset + length);
        if (isIdKey(frame.key))
          return collector.add({ line: line + 1, id: frame.key, amounts: [spelled] });
        frame.keys.push(frame.key);
        frame.values.push(spelled);
      },
      onError: (code, _offset, _length, line) => {
        const fault = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase();
        throw new Unreadable(`Line ${line + 1}: the JSON is broken or cut short (${fault}).`);
      },
    },
    { allowTrailingComma: true },
  );
  return format;
}
