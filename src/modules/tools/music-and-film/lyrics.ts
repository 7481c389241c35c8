import { truncate } from '../../../platform/index.js';

/** Escaping can double a page, which must still fit an embed. */
const PAGE_LENGTH = 1500;
const EXCERPT = { lines: 6, length: 400 };

export interface Lyrics {
  readonly isExcerpt: boolean;
  readonly pages: readonly string[];
}

/** The words of an LRC file, without its time stamps and tags. */
export function withoutTimes(synced: string): string {
  return synced
    .replace(/^\[[a-z]+:[^\]\n\r\u2028\u2029]*\]\s*$/gm, '')
    .replace(/[[<]\d+:\d\d(?:[.:]\d+)?[\]>] ?/g, '')
    .trim();
}

/** The opening lines, and never more than half of them, so a short song is not shown whole. */
export function excerptOf(text: string): string {
  const lines = text.split(/\r?\n/).filter((line) => line.trim());
  const count = Math.min(EXCERPT.lines, Math.ceil(lines.length / 2));
  return truncate(lines.slice(0, count).join('\n'), EXCERPT.length);
}

/** Breaks between verses where it can, and else between lines or words. */
export function pagesOf(text: string): string[] {
  const pages: string[] = [];
  let rest = text.replaceAll('\r', '').trim();
  while (rest.length > PAGE_LENGTH) {
    const room = rest.slice(0, PAGE_LENGTH).replace(/[\ud800-\udbff]$/, '');
    const breaks = ['\n\n', '\n', ' '].map((mark) => room.lastIndexOf(mark));
    const end = breaks.find((at) => at > PAGE_LENGTH / 2) ?? room.length;
    pages.push(rest.slice(0, end).trim());
    rest = rest.slice(end).trim();
  }
  return [...pages, rest];
}
