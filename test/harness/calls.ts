import { onTestFinished } from 'vitest';

/** Every request that reaches Discord from now until the test ends. */
export function watchCalls(world) {
  const calls = [];
  onTestFinished(world.discord.rest.observe((call) => calls.push(call)));
  return calls;
}

export const refusedAmong = (calls) => calls.filter(({ status }) => status >= 400);

export const problemsOf = async (guild) => (await guild.api.ok('GET', 'problems')).data;
