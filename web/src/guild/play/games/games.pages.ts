import { Gamepad2 } from 'lucide-react';
import { definePages } from '../../../app/page';

export default definePages({
  area: 'guild',
  path: 'games',
  title: 'Games',
  nav: { group: 'Games', icon: Gamepad2, order: 10 },
  load: () => import('./games'),
});
