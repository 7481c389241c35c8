import { DESK, idOfNamed } from '../support-desk.js';
import type { Seed } from './stage.js';

const ENTRIES = [
  { team: 'Night Owls', region: 'Europe', notes: 'We can only play after 20:00.' },
  { team: 'Pixel Pushers', region: 'North America' },
  { team: 'Last Place', region: 'Asia', notes: 'Looking for a fifth player.' },
];

export const seed: Seed = async (stage) => {
  const form = await stage.api('POST', 'forms', {
    title: 'Tournament sign-up',
    description: 'One entry for each team captain.',
    channel_id: idOfNamed(stage.demo.guild.channels, DESK.panel),
    max_submissions: 1,
    fields: [
      { key: 'team', label: 'Team name' },
      { key: 'region', label: 'Region' },
      { key: 'notes', label: 'Anything else?', required: false, multiline: true },
    ],
  });
  for (const [index, answers] of ENTRIES.entries())
    await stage.api('POST', `forms/${form.id}/submissions`, {
      user_id: stage.member(index + 2),
      answers,
    });
  await stage.api('PUT', 'sheets/connection', { email: 'owner@example.com' });
};
