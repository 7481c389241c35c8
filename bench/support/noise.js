import { fork } from 'node:child_process';
import { once } from 'node:events';

const COMMAND_EVERY_MS = 200;

/** Starts one server's worst. Returns what stops it, and tells how each kind was answered. */
export async function makeNoise(galvan, guild, key, people) {
  const client = fork(new URL('noisy-client.js', import.meta.url));
  client.send({ url: galvan.url, guildId: guild.id, key, memberIds: people.map(({ id }) => id) });
  await once(client, 'message');

  const ranks = {};
  let turn = 0;
  const commands = setInterval(async () => {
    const outcome = await people[(turn += 1)].runs('/rank').then(
      () => 'answered',
      () => 'no answer',
    );
    ranks[outcome] = (ranks[outcome] ?? 0) + 1;
  }, COMMAND_EVERY_MS);

  return async () => {
    clearInterval(commands);
    client.send('stop');
    const [{ sent, outcomes }] = await once(client, 'message');
    return Object.entries({ 'API requests': { sent }, ...outcomes, '/rank': ranks });
  };
}
