import { Banknote, Braces, ChartColumn, Megaphone, Wallet } from 'lucide-react';
import { definePages } from '../app/page';

const group = 'Main';

export default definePages(
  {
    area: 'home',
    path: 'ads',
    title: 'Ad network',
    nav: { group, icon: Megaphone, order: 10 },
    load: () => import('./accounts'),
  },
  {
    area: 'advertiser',
    path: '',
    title: 'Spending',
    nav: { group, icon: ChartColumn, order: 0 },
    load: () => import('./advertiser/spending'),
  },
  {
    area: 'advertiser',
    path: 'campaigns',
    title: 'Campaigns',
    nav: { group, icon: Megaphone, order: 1 },
    load: () => import('./advertiser/campaigns'),
  },
  {
    area: 'advertiser',
    path: 'campaigns/new',
    title: 'New campaign',
    load: () => import('./advertiser/editor'),
  },
  {
    area: 'advertiser',
    path: 'campaigns/:campaignId',
    title: 'Campaign',
    load: () => import('./advertiser/campaign'),
  },
  {
    area: 'advertiser',
    path: 'campaigns/:campaignId/edit',
    title: 'Edit the campaign',
    load: () => import('./advertiser/editor'),
  },
  {
    area: 'advertiser',
    path: 'credit',
    title: 'Credit and key',
    nav: { group, icon: Wallet, order: 2 },
    load: () => import('./advertiser/credit'),
  },
  {
    area: 'publisher',
    path: '',
    title: 'Earnings',
    nav: { group, icon: ChartColumn, order: 0 },
    load: () => import('./publisher/earnings'),
  },
  {
    area: 'publisher',
    path: 'integration',
    title: 'Integration',
    nav: { group, icon: Braces, order: 1 },
    load: () => import('./publisher/integration'),
  },
  {
    area: 'publisher',
    path: 'payouts',
    title: 'Payouts',
    nav: { group, icon: Banknote, order: 2 },
    load: () => import('./publisher/payouts'),
  },
);
