// One server's worst through the API, in a process of its own. It stands for a client on another
// machine, so it takes only the processor time that Galvan leaves.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Agent, createServer, request } from 'node:http';
import { setPriority } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

/** The rate limit of the highest tier. */
const REQUESTS_A_SECOND = 200;
const ENDPOINTS = 10;

function xpFile(ids) {
  return Buffer.from(`user_id,xp\n${ids.map((id, at) => `${id},${at + 1}`).join('\n')}`);
}

const [{ url, guildId, key, memberIds }] = await once(process, 'message');
const agent = new Agent({ keepAlive: true });

function send(method, path, body) {
  const headers = {
    authorization: `Bearer ${key}`,
    'idempotency-key': randomUUID(),
    ...(body && { 'content-type': 'application/json' }),
  };
  return new Promise((resolve) => {
    request(`${url}/v1/guilds/${guildId}/${path}`, { method, headers, agent }, (reply) =>
      reply.resume().on('close', () => resolve(reply.statusCode)),
    )
      .on('error', () => resolve('no answer'))
      .end(Buffer.isBuffer(body) ? body : JSON.stringify(body));
  });
}
const get = (path) => send('GET', path);
const post = (path, body) => send('POST', path, body);

const silent = createServer(() => undefined).listen(0, '127.0.0.1');
await once(silent, 'listening');
const endpoint = { url: `http://127.0.0.1:${silent.address().port}`, event_types: ['*'] };
for (let made = 0; made < ENDPOINTS; made += 1) await post('webhook-endpoints', endpoint);

const member = (turn) => memberIds[turn % memberIds.length];
const files = [
  xpFile(memberIds),
  Buffer.from(`[[entries]]${'\n'.repeat(900_000)}x`),
  xpFile(Array.from({ length: 100_000 }, (_, at) => 1180000000000000001n + BigInt(at))),
];
const burst = { role_id: guildId, amount: '1', reason: 'Noise' };
const acts = Object.entries({
  imports: (turn) => post('imports?kind=xp', files[turn % files.length]),
  'data exports': () => get('privacy/data'),
  'XP exports': () => get('exports?kind=xp'),
  'ledger exports': () => get('ledger/postings.csv'),
  verifications: () => get('ledger/verification'),
  'rank cards': (turn) => get(`levels/${member(turn)}/card`),
  charts: () => get('stats/chart'),
  bursts: () => post('rewards/bursts', burst),
  'Sheets checks': () => post('sheets/checks', {}),
  'Sheets exports': () => post('sheets/voucher-exports', {}),
  'credits, each with ten webhooks': (turn) =>
    post('points/credits', { user_id: member(turn), amount: '1' }),
});

const outcomes = {};
let sent = 0;
process.once('message', () => process.send({ sent, outcomes }, () => process.exit()));
process.send('started');
setPriority(10);
for (const startedAt = performance.now(); ; await sleep(10)) {
  for (; sent < ((performance.now() - startedAt) * REQUESTS_A_SECOND) / 1000; sent += 1) {
    const [what, act] = acts[sent % acts.length];
    const counts = (outcomes[what] ??= {});
    void act(Math.floor(sent / acts.length)).then(
      (outcome) => (counts[outcome] = (counts[outcome] ?? 0) + 1),
    );
  }
}
