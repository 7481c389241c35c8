import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';

/** Where a page's path starts. `site` and `bare` need no login, and `bare` has no frame either. */
export const AREAS = {
  site: '',
  bare: '',
  home: '',
  guild: '/servers/:guildId',
  advertiser: '/ads/advertisers/:accountId',
  publisher: '/ads/publishers/:accountId',
  operator: '/operator',
} as const;
export type Area = keyof typeof AREAS;

/** The navigation's groups, in order. `Main` has no heading. */
export const GROUPS = [
  'Main',
  'Community',
  'Economy',
  'Moderation',
  'Support',
  'Games',
  'Tools',
  'Developers',
  'Server',
] as const;

export interface Page {
  readonly area: Area;
  /** Below the area's own path, such as `raffles/:raffleId`. */
  readonly path: string;
  readonly title: string;
  /** Without it, the page is reached only by links from other pages. */
  readonly nav?: {
    readonly group: (typeof GROUPS)[number];
    readonly icon: LucideIcon;
    /** Lower comes first. The default is 50, and then the title decides. */
    readonly order?: number;
  };
  readonly sandboxOnly?: boolean;
  readonly load: () => Promise<{ default: ComponentType }>;
}

export function definePages(...pages: Page[]): Page[] {
  return pages;
}
