import { ClipboardList, Sheet } from 'lucide-react';
import { definePages } from '../../../app/page';

export default definePages(
  {
    area: 'guild',
    path: 'forms',
    title: 'Forms',
    nav: { group: 'Support', icon: ClipboardList, order: 30 },
    load: () => import('./forms'),
  },
  { area: 'guild', path: 'forms/:formId', title: 'Form', load: () => import('./form') },
  {
    area: 'guild',
    path: 'sheets',
    title: 'Google Sheets',
    nav: { group: 'Support', icon: Sheet, order: 40 },
    load: () => import('./sheets'),
  },
);
