import { TimeoutVotesService } from '../../modules/community/timeout-votes/index.js';
import { StandingsService } from '../../platform/index.js';
import { until } from '../until.js';
import type { Seed } from './stage.js';

export const seed: Seed = async (stage) => {
  const { app, ctx, demo } = stage;
  const role = demo.guild.addRole('Timeout');
  await until(async () => {
    const { data } = await stage.api<{ data: { id: string }[] }>('GET', 'roles?limit=100');
    return data.some(({ id }) => id === role.id);
  });
  await stage.api('PATCH', 'settings/votetimeout', { enabled: true, role_id: role.id });

  const proposer = {
    ...ctx,
    standing: await app.get(StandingsService).of(ctx),
    userId: stage.member(3),
    channelId: demo.guild.general.id,
    roleIds: [],
    access: 'member',
  } as const;
  const { id } = await app
    .get(TimeoutVotesService)
    .propose(proposer, { userId: stage.member(8), roleIds: [] });
  await stage.api('POST', `timeout-votes/${id}/lifting`, {});
};
