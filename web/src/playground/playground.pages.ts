import { MessagesSquare } from 'lucide-react';
import { definePages } from '../app/page';

export default definePages({
  area: 'site',
  path: 'playground',
  title: 'Playground',
  nav: { group: 'Main', icon: MessagesSquare, order: 1 },
  sandboxOnly: true,
  load: () => import('./playground'),
});
