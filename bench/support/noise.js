import { randomUUID } from 'node:crypto';
import { once, setMaxListeners } from 'node:events';
import { createServer } from 'node:http';

/** The rate limit of the highest tier. */
const REQUESTS_A_SECOND = 200;
const TICK_MS = 50;
const ENDPOINTS = 10;

function xpFile(ids) {
  return Buffer.from(`user_id,xp\n${ids.map((id, at) => `${id},${at + 1}`).join('\n')}`);
}

/** Starts all that one server can start. Returns what stops it and tells how each kind was answered. */
export async function makeNoise(galvan, guild, key, people, seconds) {
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const send = async (method, path, body) => {
    const reply = await fetch(`${galvan.url}/v1/guilds/${guild.id}/${path}`, {
      method,
      signal: stopping.signal,
      headers: {
        authorization: `Bearer ${key}`,
        'idempotency-key': randomUUID(),
        ...(body && { 'content-type': 'application/json' }),
      },
      body: Buffer.isBuffer(body) ? body : JSON.stringify(body),
    });
    await reply.arrayBuffer();
    return reply.status;
  };
  const get = (path) => send('GET', path);
  const post = (path, body) => send('POST', path, body);

  const silent = createServer(() => undefined).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  const endpoint = { url: `http://127.0.0.1:${silent.address().port}`, event_types: ['*'] };
  for (let made = 0; made < ENDPOINTS; made += 1) await post('webhook-endpoints', endpoint);

  const member = (turn) => people[turn % people.length];
  const files = [
    xpFile(people.map(({ id }) => id)),
    Buffer.from(`[[entries]]${'\n'.repeat(900_000)}x`),
    xpFile(Array.from({ length: 100_000 }, (_, at) => 1180000000000000001n + BigInt(at))),
  ];
  const burst = { role_id: guild.id, amount: '1', reason: 'Noise' };
  const acts = Object.entries({
    imports: (turn) => post('imports?kind=xp', files[turn % files.length]),
    'data exports': () => get('privacy/data'),
    'XP exports': () => get('exports?kind=xp'),
    'ledger exports': () => get('ledger/postings.csv'),
    verifications: () => get('ledger/verification'),
    'rank cards': (turn) => get(`levels/${member(turn).id}/card`),
    charts: () => get('stats/chart'),
    bursts: () => post('rewards/bursts', burst),
    'credits, each with ten webhooks': (turn) =>
      post('points/credits', { user_id: member(turn).id, amount: '1' }),
  });

  const outcomes = new Map();
  const count = async (what, answer) => {
    const outcome = await answer.catch(() => 'no answer');
    if (stopping.signal.aborted) return;
    const counts = outcomes.get(what) ?? {};
    outcomes.set(what, { ...counts, [outcome]: (counts[outcome] ?? 0) + 1 });
  };
  let sent = 0;
  const end = performance.now() + seconds * 1000;
  const requests = setInterval(() => {
    if (performance.now() > end) return;
    for (let due = 0; due < (REQUESTS_A_SECOND * TICK_MS) / 1000; due += 1) {
      const [what, act] = acts[sent % acts.length];
      void count(what, act(Math.floor(sent / acts.length)));
      sent += 1;
    }
  }, TICK_MS);
  const commands = setInterval(() => {
    if (performance.now() > end) return;
    void count(
      '/rank',
      member(sent)
        .runs('/rank')
        .then(() => 'answered'),
    );
  }, 4 * TICK_MS);

  return () => {
    clearInterval(requests);
    clearInterval(commands);
    stopping.abort();
    silent.close().closeAllConnections();
    return outcomes;
  };
}
