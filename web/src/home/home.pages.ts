import { LayoutGrid } from 'lucide-react';
import { definePages } from '../app/page';

export default definePages({
  area: 'home',
  path: 'servers',
  title: 'Your servers',
  nav: { group: 'Main', icon: LayoutGrid, order: 0 },
  load: () => import('./servers'),
});
