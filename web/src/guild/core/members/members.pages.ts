import { Users } from 'lucide-react';
import { definePages } from '../../../app/page';

export default definePages(
  {
    area: 'guild',
    path: 'members',
    title: 'Members',
    nav: { group: 'Community', icon: Users, order: 10 },
    load: () => import('./members'),
  },
  { area: 'guild', path: 'members/:userId', title: 'Member', load: () => import('./member') },
);
