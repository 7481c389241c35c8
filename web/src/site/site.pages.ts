import { definePages } from '../app/page';

export default definePages({
  area: 'site',
  path: '',
  title: 'Reward your community',
  load: () => import('./front'),
});
