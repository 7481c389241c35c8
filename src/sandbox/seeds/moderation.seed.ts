import type { Seed } from './stage.js';

export const seed: Seed = async (stage) => {
  const { guild, announcements } = stage.demo;
  const [regular, newcomer] = [stage.member(7), stage.member(9)];
  const spammer = guild.addMember('free_gifts').id;
  const open = (kind: string, body: object) => stage.api('POST', `moderation/${kind}`, body);

  const mistaken = await open('warnings', { user_id: regular, reason: 'Spoilers in #general' });
  await stage.api('POST', `moderation/cases/${mistaken.id}/withdrawal`, {});
  await open('warnings', { user_id: newcomer, reason: 'Advertising another server' });
  await open('mutes', { user_id: newcomer, reason: 'Kept posting invites', duration_seconds: 600 });
  await open('unmutes', { user_id: newcomer, reason: 'Apologised' });
  await open('bans', { user_id: spammer, reason: 'Scam links', duration_seconds: 604_800 });
  await open('notes', { user_id: newcomer, text: 'Had not read the rules. Friendly since.' });
  await stage.api('PUT', `moderation/channels/${announcements.id}/lock`, {});
};
