import type { Seed } from './stage.js';

/** A spare seat that has ended, which its holder is told of on the list of their servers. */
export const seed: Seed = async (stage) => {
  const grant = { tier: 'pro', user_id: stage.demo.guild.ownerId, note: 'A week to try it' };
  const seat = await stage.api('POST', '/v1/seats', grant);
  await stage.api('DELETE', `/v1/seats/${seat.id}`);
};
