const UNITS = [
  ['year', 365 * 86_400],
  ['month', 30 * 86_400],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

const relative = new Intl.RelativeTimeFormat('en', { numeric: 'always' });

export function formatCount(value: number | bigint): string {
  return value.toLocaleString('en-US');
}

/** Groups the digits of a decimal string, which may be too long for a number to hold. */
export function formatPoints(amount: string): string {
  return amount.replace(/\d(?=(\d{3})+(\.|$))/g, '$&,').replace('-', '−');
}

/** Micro-dollars. A single view costs less than a cent, so a small amount keeps its digits. */
export function formatMoney(micros: number): string {
  const maximumFractionDigits = Math.abs(micros) < 1_000_000 ? 6 : 2;
  return (micros / 1e6)
    .toLocaleString('en-US', { style: 'currency', currency: 'USD', maximumFractionDigits })
    .replace('-', '−');
}

export function formatDuration(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  if (minutes === 0) return `${Math.round(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  return `${formatCount(Math.floor(minutes / 60))} h ${minutes % 60} min`;
}

export function formatDate(at: string | number): string {
  return new Date(at).toLocaleDateString('en', { dateStyle: 'medium' });
}

export function formatTime(at: string | number): string {
  return new Date(at).toLocaleString('en', { dateStyle: 'medium', timeStyle: 'short' });
}

export function formatRelative(at: string | number, now: number): string {
  const seconds = (new Date(at).getTime() - now) / 1000;
  const [unit, size] = UNITS.find(([, length]) => Math.abs(seconds) >= length) ?? [];
  return unit ? relative.format(Math.trunc(seconds / size), unit) : 'just now';
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** `api_key.created` reads as "API key created". */
export function humanize(name: string): string {
  const words = name
    .replace(/[._-]+/g, ' ')
    .replace(/\bcolor\b/, 'colour')
    .replace(/\b(api|xp|url|id|csv|mee6)\b/g, (word) => word.toUpperCase());
  return words.charAt(0).toUpperCase() + words.slice(1);
}
