import {
  Activity,
  BadgeCheck,
  Banknote,
  ClipboardCheck,
  Megaphone,
  RadioTower,
  Server,
  TrendingUp,
} from 'lucide-react';
import { definePages, type Page } from '../app/page';

const PAGES = [
  ['', 'System', Activity, () => import('./system')],
  ['servers', 'All servers', Server, () => import('./servers')],
  ['revenue', 'Revenue', TrendingUp, () => import('./revenue')],
  ['seats', 'Licences', BadgeCheck, () => import('./seats')],
  ['review', 'Campaign review', ClipboardCheck, () => import('./review')],
  ['publishers', 'Publishers', RadioTower, () => import('./publishers')],
  ['advertisers', 'Advertisers', Megaphone, () => import('./advertisers')],
  ['payouts', 'Payouts', Banknote, () => import('./payouts')],
] as const;

export default definePages(
  ...PAGES.map(([path, title, icon, load], order): Page => ({
    area: 'operator',
    path,
    title,
    nav: { group: 'Main', icon, order },
    load,
  })),
);
