import { CalendarCheck, Gift, RotateCcw, Store, Swords, Ticket } from 'lucide-react';
import { definePages } from '../../app/page';

const group = 'Economy';

export default definePages(
  {
    area: 'guild',
    path: 'claims',
    title: 'Claims',
    nav: { group, icon: CalendarCheck },
    load: () => import('./claims'),
  },
  {
    area: 'guild',
    path: 'raffles',
    title: 'Raffles',
    nav: { group, icon: Ticket },
    load: () => import('./raffles'),
  },
  { area: 'guild', path: 'raffles/:raffleId', title: 'Raffle', load: () => import('./raffle') },
  {
    area: 'guild',
    path: 'duels',
    title: 'Duels',
    nav: { group, icon: Swords },
    load: () => import('./duels'),
  },
  {
    area: 'guild',
    path: 'shop',
    title: 'Shop',
    nav: { group, icon: Store },
    load: () => import('./shop'),
  },
  {
    area: 'guild',
    path: 'vouchers',
    title: 'Vouchers',
    nav: { group, icon: Gift },
    load: () => import('./vouchers'),
  },
  { area: 'guild', path: 'vouchers/:voucherId', title: 'Voucher', load: () => import('./voucher') },
  {
    area: 'guild',
    path: 'resets',
    title: 'Resets',
    nav: { group, icon: RotateCcw, order: 90 },
    load: () => import('./resets'),
  },
);
