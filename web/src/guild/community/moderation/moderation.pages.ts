import { Gavel } from 'lucide-react';
import { definePages } from '../../../app/page';

export default definePages({
  area: 'guild',
  path: 'moderation',
  title: 'Moderation',
  nav: { group: 'Moderation', icon: Gavel, order: 10 },
  load: () => import('./moderation'),
});
