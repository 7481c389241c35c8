import { AREAS, type Page } from './page';

const declared = import.meta.glob<Page[]>('../**/*.pages.ts', { eager: true, import: 'default' });

function byOrder(a: Page, b: Page): number {
  return (a.nav?.order ?? 50) - (b.nav?.order ?? 50) || a.title.localeCompare(b.title);
}

/** Every page, from the `*.pages.ts` files. */
export const PAGES: readonly Page[] = Object.values(declared).flat().sort(byOrder);

export function patternOf({ area, path }: Page): string {
  return `${AREAS[area]}/${path}`.replace(/(.)\/$/, '$1');
}
