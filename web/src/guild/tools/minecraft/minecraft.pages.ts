import { Pickaxe } from 'lucide-react';
import { definePages } from '../../../app/page';

export default definePages({
  area: 'guild',
  path: 'minecraft',
  title: 'Minecraft',
  nav: { group: 'Games', icon: Pickaxe },
  load: () => import('./minecraft'),
});
