import {
  BookText,
  CreditCard,
  Gauge,
  Gift,
  History,
  Import,
  KeyRound,
  Settings,
  Stethoscope,
  Trophy,
  Webhook,
} from 'lucide-react';
import { definePages } from '../app/page';

const area = 'guild';

export default definePages(
  {
    area,
    path: '',
    title: 'Overview',
    nav: { group: 'Main', icon: Gauge, order: 0 },
    load: () => import('./admin/overview/overview'),
  },
  {
    area,
    path: 'settings',
    title: 'Settings',
    nav: { group: 'Main', icon: Settings, order: 10 },
    load: () => import('./admin/settings/modules'),
  },
  {
    area,
    path: 'settings/:module',
    title: 'Settings',
    load: () => import('./admin/settings/module'),
  },
  {
    area,
    path: 'leaderboards',
    title: 'Leaderboards',
    nav: { group: 'Community', icon: Trophy, order: 0 },
    load: () => import('./engagement/boards/leaderboards'),
  },
  {
    area,
    path: 'rewards',
    title: 'Rewards and bans',
    nav: { group: 'Community', icon: Gift, order: 20 },
    load: () => import('./engagement/rewards/rewards'),
  },
  {
    area,
    path: 'ledger',
    title: 'Ledger',
    nav: { group: 'Economy', icon: BookText, order: 0 },
    load: () => import('./core/ledger/ledger'),
  },
  {
    area,
    path: 'keys',
    title: 'API keys',
    nav: { group: 'Developers', icon: KeyRound },
    load: () => import('./admin/developers/keys'),
  },
  {
    area,
    path: 'webhooks',
    title: 'Webhooks',
    nav: { group: 'Developers', icon: Webhook },
    load: () => import('./admin/developers/webhooks'),
  },
  {
    area,
    path: 'webhooks/:endpointId',
    title: 'Webhook',
    load: () => import('./admin/developers/webhook'),
  },
  {
    area,
    path: 'health',
    title: 'Health',
    nav: { group: 'Server', icon: Stethoscope, order: 0 },
    load: () => import('./admin/server/health'),
  },
  {
    area,
    path: 'imports',
    title: 'Import and export',
    nav: { group: 'Server', icon: Import, order: 10 },
    load: () => import('./engagement/imports/imports'),
  },
  {
    area,
    path: 'imports/:importId',
    title: 'Import',
    load: () => import('./engagement/imports/import'),
  },
  {
    area,
    path: 'audit',
    title: 'Audit trail',
    nav: { group: 'Server', icon: History, order: 20 },
    load: () => import('./admin/server/audit'),
  },
  {
    area,
    path: 'billing',
    title: 'Billing',
    nav: { group: 'Server', icon: CreditCard, order: 90 },
    load: () => import('./admin/server/billing'),
  },
);
