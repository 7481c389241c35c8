import { Gauge } from 'lucide-react';
import { definePages } from '../../app/page';

export default definePages({
  area: 'guild',
  path: '',
  title: 'Overview',
  nav: { group: 'Main', icon: Gauge, order: 0 },
  load: () => import('./overview'),
});
