import { SquareSlash } from 'lucide-react';
import { definePages } from '../app/page';

export default definePages(
  { area: 'site', path: '', title: 'Reward your community', load: () => import('./front') },
  {
    area: 'site',
    path: 'commands',
    title: 'Commands',
    nav: { group: 'Main', icon: SquareSlash },
    load: () => import('./commands'),
  },
  {
    area: 'bare',
    path: 'leaderboard/:leaderboardId',
    title: 'Leaderboard',
    load: () => import('./leaderboard'),
  },
);
