import type { Seed } from './stage.js';

export const seed: Seed = async (stage) => {
  const { regulars } = stage.demo;
  await stage.api('PATCH', 'settings/leaderboard', { enabled: true });
  await stage.api('POST', 'rewards/bursts', {
    role_id: regulars.id,
    amount: '10',
    reason: 'One year of game nights',
  });

  const user_id = stage.member(11);
  await stage.api('POST', 'rewards/bans', { user_id, reason: 'Flooding #off-topic' });
  await stage.api('POST', `rewards/bans/${user_id}/lift`, { reason: 'Apologised' });

  await stage.api('POST', 'api-keys', { name: 'Website widget', scopes: ['voltage:read'] });

  const rows = [7, 8, 9, 10].map((index) => `${stage.member(index)},${index * 12}`);
  const file = Buffer.from(['user_id,points', ...rows, '1.23457E+17,50'].join('\n'));
  await stage.api('POST', 'imports?kind=points&dry_run=true', file, {
    'content-type': 'application/octet-stream',
  });
};
