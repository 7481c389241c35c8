/** The SteamID64 of account number 0. Ids are past 2^53, so they are never plain numbers. */
const BASE = 76561197960265728n;
const LONGEST_NAME = 1000;
const ACCOUNTS = 2n ** 32n;
/** An invite link writes the account number in hexadecimal, with these digits. */
const INVITE_DIGITS = 'bcdfghjkmnpqrtvw';

export type AccountName = { readonly steamId: string } | { readonly vanity: string };

function ofAccount(account: bigint): AccountName | undefined {
  return account > 0n && account < ACCOUNTS ? { steamId: String(BASE + account) } : undefined;
}

function ofId(text: string): AccountName | undefined {
  const [, low, half] = /^STEAM_[01]:([01]):(\d+)$/i.exec(text) ?? [];
  if (low && half) return ofAccount(2n * BigInt(half) + BigInt(low));
  const [, account] = /^\[?U:1:(\d+)\]?$/i.exec(text) ?? /^(\d{1,10})$/.exec(text) ?? [];
  if (account) return ofAccount(BigInt(account));
  const [, hex] = /^steam:([\da-f]{15})$/i.exec(text) ?? [];
  if (hex) return ofAccount(BigInt(`0x${hex}`) - BASE);
  return /^\d{17}$/.test(text) ? ofAccount(BigInt(text) - BASE) : undefined;
}

function ofVanity(text: string): AccountName | undefined {
  return /^[\w-]{2,32}$/.test(text) ? { vanity: text.toLowerCase() } : undefined;
}

function ofInvite(code: string): AccountName | undefined {
  const digits = Array.from(code.replaceAll('-', ''), (letter) => INVITE_DIGITS.indexOf(letter));
  if (digits.includes(-1)) return undefined;
  return ofAccount(digits.reduce((sum, digit) => sum * 16n + BigInt(digit), 0n));
}

function ofLink(text: string): AccountName | undefined {
  const url = URL.parse(/^https?:/i.test(text) ? text : `https://${text}`);
  if (!url) return undefined;
  const [, kind, name = ''] = url.pathname.split('/');
  switch (`${url.hostname.replace(/^www\./, '')}/${kind}`) {
    case 'steamcommunity.com/id':
      return ofVanity(name);
    case 'steamcommunity.com/profiles':
      return ofId(name.replace(/%5[bd]/gi, '').replace(/%3a/gi, ':'));
    case 'steamcommunity.com/tradeoffer':
      return ofId(url.searchParams.get('partner') ?? '');
    case 'steamcommunity.com/user':
    case 's.team/p':
      return ofInvite(name);
    default:
      return undefined;
  }
}

/** Bare digits are an id. A custom name of digits needs its link. */
export function parseAccount(typed: string): AccountName | undefined {
  if (typed.length > LONGEST_NAME) return undefined;
  const text = typed.trim().replace(/^<(.*)>$/, '$1');
  if (text.includes('/')) return ofLink(text);
  return ofId(text) ?? (/^\d+$/.test(text) ? undefined : ofVanity(text));
}

/** The SteamID64, and the two older ways to write it. */
export function spellingsOf(steamId: string): string[] {
  const account = BigInt(steamId) - BASE;
  return [steamId, `STEAM_1:${account % 2n}:${account / 2n}`, `[U:1:${account}]`];
}
