import { type ImportKind, quoted } from './rows.js';

export type Parsed<Value> = Value | { readonly cause: string };

const LARGEST_ID = 2n ** 63n - 1n;
const LARGEST_AMOUNT = 10 ** 12;

/** Without what people put round an id to keep a spreadsheet from rounding it. */
export function bareId(text: string): string {
  return text.trim().replace(/^(?:="(.*)"|'(.*?)'?|<@!?(.*)>)$/, '$1$2$3');
}

export function isExponential(text: string): boolean {
  return /^\d([.,]\d+)?e\+?\d+$/i.test(text);
}

export function parseId(text: string): Parsed<bigint> {
  const digits = /^\d+$/.test(text) ? text : bareId(text);
  if (isExponential(digits)) {
    return {
      cause: `a spreadsheet has rounded the id to ${digits}, so its digits are lost. Export it again, and keep the id column as text`,
    };
  }
  const id = /^\d{1,19}$/.test(digits) ? BigInt(digits) : 0n;
  return id > 0n && id <= LARGEST_ID
    ? id
    : { cause: digits ? `${quoted(digits)} is not a Discord id` : 'the id is missing' };
}

export type DecimalMark = '.' | ',';

const SPACING = /[\s'’]/g;
const ONE_GROUP = /^[1-9]\d{0,2}([.,])\d{3}$/;
const SPELLINGS: Record<DecimalMark, RegExp> = {
  '.': /^(\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.(\d*))?$/,
  ',': /^(\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d*))?$/,
};

function bareNumber(text: string): string {
  return text.replace(/^[$€£]|(?:[$€£]|xp|pts|points)$/gi, '').replace(SPACING, '');
}

/** A number such as 1,234 or 1.234, which only the rest of the file can settle. */
export function isOpenToDoubt(text: string): boolean {
  return ONE_GROUP.test(bareNumber(text));
}

/** The decimal mark that a number's spelling proves, if it proves one. */
export function markOf(text: string): DecimalMark | undefined {
  const number = bareNumber(text);
  if (ONE_GROUP.test(number)) return undefined;
  const [isPoint, isComma] = [SPELLINGS['.'].test(number), SPELLINGS[','].test(number)];
  if (isPoint === isComma) return undefined;
  return isPoint ? '.' : ',';
}

/** As XP, or as hundredths of a point. */
export function parseAmount(
  text: string,
  kind: ImportKind,
  mark: DecimalMark | undefined,
): Parsed<number> {
  const scale = kind === 'xp' ? 1 : 100;
  if (/^\d{1,12}$/.test(text)) return Number(text) * scale;

  const number = bareNumber(text);
  if (number === '') return { cause: 'the amount is missing' };
  if (/^[-−(][\d.,]+\)?$/.test(number)) return { cause: `the amount ${quoted(text)} is negative` };
  if (isExponential(number))
    return {
      cause: `a spreadsheet may have rounded the amount ${quoted(text)}. Write it out in full`,
    };
  if (!mark && ONE_GROUP.test(number))
    return {
      cause: `${quoted(text)} could be thousands or a fraction. Write it without the separator`,
    };

  const [, whole, fraction = ''] = SPELLINGS[mark ?? '.'].exec(number) ?? [];
  if (whole === undefined || !/\d/.test(number))
    return { cause: `${quoted(text)} is not a plain number` };
  const decimals = fraction.replace(/(?<!0)0+$/, '');
  if (decimals.length > (kind === 'xp' ? 0 : 2)) {
    return {
      cause:
        kind === 'xp'
          ? `XP must be whole, and ${quoted(text)} is not`
          : `${quoted(text)} has more than two decimal places`,
    };
  }
  const amount = Number(whole.replace(/\D/g, '')) * scale + Number(decimals.padEnd(2, '0'));
  return amount <= LARGEST_AMOUNT * scale
    ? amount
    : { cause: `${quoted(text)} is above the limit of 1,000,000,000,000` };
}
