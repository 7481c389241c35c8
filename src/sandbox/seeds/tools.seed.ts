import { DAY } from '../../platform/index.js';
import { SimEvent } from '../discord/routes/scheduled-events.js';
import type { Seed } from './stage.js';

export const seed: Seed = async (stage) => {
  const { guild, announcements, regulars, people } = stage.demo;
  await stage.api('POST', '/v1/seats', {
    tier: 'enterprise',
    user_id: guild.ownerId,
    note: 'A spare',
  });
  await stage.api('PATCH', 'branding', { bio: 'Keeps the score at the arcade.' });
  await stage.api('PUT', `privacy/members/${stage.member(10)}/tracking`, { tracked: false });
  await stage.api('PATCH', 'settings/economy', { auto_reset: true, reset_interval_months: 12 });
  await stage.api('POST', 'activity/events', {
    type: 'award',
    source: 'quiz',
    event_id: 'round-1',
    user_id: stage.member(4),
    voltage: 50,
  });

  const everyone = { role_id: regulars.id, audience: 'everyone', delay_ms: 60_000 };
  const change = await stage.api('POST', 'role-changes', everyone);
  await stage.api('POST', `role-changes/${change.id}/cancellation`, {});

  await stage.api('PATCH', 'settings/scheduled_events', { channel_id: announcements.id });
  new SimEvent(guild, 'Quiz night', guild.discord.clock.after(3 * DAY), 'Teams of three.');

  await stage.api('PATCH', 'settings/reactions', { channel_ids: [announcements.id] });
  people[0]?.reacts(guild.owner.says('React to this for a point.', announcements));
};
