import { Headset, LifeBuoy } from 'lucide-react';
import { definePages } from '../../../app/page';

export default definePages(
  {
    area: 'guild',
    path: 'tickets',
    title: 'Tickets',
    nav: { group: 'Support', icon: LifeBuoy, order: 10 },
    load: () => import('./tickets'),
  },
  { area: 'guild', path: 'tickets/:ticketId', title: 'Ticket', load: () => import('./ticket') },
  {
    area: 'guild',
    path: 'voice-queue',
    title: 'Voice queue',
    nav: { group: 'Support', icon: Headset, order: 20 },
    load: () => import('./voice-queue'),
  },
);
