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
    load: () => import('./overview/overview'),
  },
  {
    area,
    path: 'settings',
    title: 'Settings',
    nav: { group: 'Main', icon: Settings, order: 10 },
    load: () => import('./settings/modules'),
  },
  { area, path: 'settings/:module', title: 'Settings', load: () => import('./settings/module') },
  {
    area,
    path: 'leaderboards',
    title: 'Leaderboards',
    nav: { group: 'Community', icon: Trophy, order: 0 },
    load: () => import('./boards/leaderboards'),
  },
  {
    area,
    path: 'rewards',
    title: 'Rewards and bans',
    nav: { group: 'Community', icon: Gift, order: 20 },
    load: () => import('./rewards/rewards'),
  },
  {
    area,
    path: 'ledger',
    title: 'Ledger',
    nav: { group: 'Economy', icon: BookText, order: 0 },
    load: () => import('./ledger/ledger'),
  },
  {
    area,
    path: 'keys',
    title: 'API keys',
    nav: { group: 'Developers', icon: KeyRound },
    load: () => import('./developers/keys'),
  },
  {
    area,
    path: 'webhooks',
    title: 'Webhooks',
    nav: { group: 'Developers', icon: Webhook },
    load: () => import('./developers/webhooks'),
  },
  {
    area,
    path: 'webhooks/:endpointId',
    title: 'Webhook',
    load: () => import('./developers/webhook'),
  },
  {
    area,
    path: 'health',
    title: 'Health',
    nav: { group: 'Server', icon: Stethoscope, order: 0 },
    load: () => import('./server/health'),
  },
  {
    area,
    path: 'imports',
    title: 'Import and export',
    nav: { group: 'Server', icon: Import, order: 10 },
    load: () => import('./imports/imports'),
  },
  { area, path: 'imports/:importId', title: 'Import', load: () => import('./imports/import') },
  {
    area,
    path: 'audit',
    title: 'Audit trail',
    nav: { group: 'Server', icon: History, order: 20 },
    load: () => import('./server/audit'),
  },
  {
    area,
    path: 'billing',
    title: 'Billing',
    nav: { group: 'Server', icon: CreditCard, order: 90 },
    load: () => import('./server/billing'),
  },
);
