import type { Seed } from './stage.js';

/** The sandbox sends every ping to its own stand-in, whatever the name. */
export const seed: Seed = async (stage) => {
  await stage.api('PATCH', 'settings/minecraft', {
    host: 'play.arcade.example',
    bulletin_channel_id: stage.demo.announcements.id,
  });
};
