import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { call } from './load.js';

const COMMAND_EVERY_MS = 200;
/** Often enough to keep the server's audio queue full, and to pass its limit on look-ups. */
const COSTLY_COMMAND_EVERY_MS = 1000;
const RECORDING_SECONDS = 120;

function recording() {
  const source = ['-f', 'lavfi', '-i', `anoisesrc=duration=${RECORDING_SECONDS}`];
  return execFileSync('ffmpeg', ['-v', 'error', ...source, '-f', 'mp3', '-'], {
    maxBuffer: Infinity,
  });
}

/** Replies are read at the end, since a job edits its command's reply when it is done. */
function repeatCommand({ everyMs, run, outcomeOf }, people) {
  const replies = [];
  const timer = setInterval(() => {
    const turn = replies.length;
    replies.push(run(people[turn % people.length], turn).catch(() => undefined));
  }, everyMs);

  return async () => {
    clearInterval(timer);
    const counts = {};
    for (const reply of await Promise.all(replies)) {
      const outcome = reply ? outcomeOf(reply) : 'no answer';
      counts[outcome] = (counts[outcome] ?? 0) + 1;
    }
    return counts;
  };
}

function commandsOf(discord) {
  const file = discord.cdn.upload('noise.mp3', recording());
  const titleOf = ({ text }) => `"${text.split('\n')[0]}"`;
  return Object.entries({
    '/rank': {
      everyMs: COMMAND_EVERY_MS,
      run: (person) => person.runs('/rank'),
      outcomeOf: () => 'answered',
    },
    '/audio convert': {
      everyMs: COSTLY_COMMAND_EVERY_MS,
      run: (person) => person.runs('/audio convert', { file, format: 'opus' }),
      outcomeOf: (reply) => {
        if (reply.text.includes('Done')) return 'converted';
        return /Starting|Waiting, with|\d%/.test(reply.text) ? 'under way' : titleOf(reply);
      },
    },
    '/wood lyrics': {
      everyMs: COSTLY_COMMAND_EVERY_MS,
      // No search is repeated, so none is answered from the cache.
      run: (person, turn) => person.runs('/wood lyrics', { query: `lantern ${turn}` }),
      outcomeOf: (reply) => (reply.text.includes('Lantern Ferry') ? 'found' : titleOf(reply)),
    },
  });
}

/** Starts one server's worst. Returns what stops it, and tells how each kind was answered. */
export async function makeNoise({ galvan, discord }, guild, key, people) {
  const commands = commandsOf(discord);
  await guild.owner.runs('/sheets connect', { email: 'admin@mail.example' });
  // Under load, Google's quota hides a broken link: checks still get 200, and exports get 429.
  await call(galvan, 'POST', `/v1/guilds/${guild.id}/sheets/voucher-exports`, {});
  const client = fork(new URL('noisy-client.js', import.meta.url));
  client.send({ url: galvan.url, guildId: guild.id, key, memberIds: people.map(({ id }) => id) });
  await once(client, 'message');
  const stops = commands.map(([name, command]) => [name, repeatCommand(command, people)]);

  return async () => {
    const counted = Promise.all(stops.map(async ([name, stop]) => [name, await stop()]));
    client.send('stop');
    const [{ sent, outcomes }] = await once(client, 'message');
    return [...Object.entries({ 'API requests': { sent }, ...outcomes }), ...(await counted)];
  };
}
