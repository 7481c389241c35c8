import { hash, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from './until.js';

const MEMBERS = 12;
const OPENING_BALANCE = 10_000;

/** Each call gives the next whole number below its bound. The same seed gives the same ones. */
export function seeded(seed) {
  let count = 0;
  return (below) => hash('sha256', `${seed} ${(count += 1)}`, 'buffer').readUInt32BE() % below;
}

/** What a client does: repeats a request, under one key, until it is answered. */
export async function insist(api, path, body = {}) {
  const headers = { 'idempotency-key': randomUUID() };
  const reply = await until(`an answer to ${path}`, async () => {
    const answer = await api.post(path, body, headers).catch(() => undefined);
    return answer?.status < 500 ? answer : sleep(100);
  });
  if (reply.status >= 300) throw new Error(`${path}: ${JSON.stringify(reply.body)}`);
  return reply.body;
}

/** Chat and transfers in a guild on each shard, with its own count of what they should come to. */
export class SteadyLoad {
  /** By user id. */
  expected = {};
  unheard = 0;

  constructor(cluster, seed) {
    this.cluster = cluster;
    this.seed = seed;
    this.guilds = [0, 1].map((shard) => {
      const guild = cluster.discord.addGuild('Busy', { shard, withBot: false }).setUpWell();
      guild.people = Array.from({ length: MEMBERS }, (_, at) => guild.addMember(`member${at}`));
      guild.api = cluster.api.of(guild);
      guild.invitesBot();
      return guild;
    });
  }

  async prepare() {
    await this.cluster.settle();
    for (const { api, people } of this.guilds) {
      await api.ok('PATCH', 'settings/voltage', { cooldown_seconds: 0, message_voltage: 1 });
      for (const { id } of people) {
        await insist(api, 'points/credits', { user_id: id, amount: String(OPENING_BALANCE) });
        this.expected[id] = { messages: 0, balance: OPENING_BALANCE };
      }
    }
  }

  /** The load runs from before the fault until after it. */
  async during(name, fault) {
    const [chat, trade, timing] = ['chat', 'trade', 'timing'].map((part) =>
      seeded(`${this.seed} ${name} ${part}`),
    );
    let isOver = false;
    const repeat = async (pauseMs, step) => {
      while (!isOver) await Promise.all([step(), sleep(pauseMs)]);
    };
    const load = Promise.all([
      repeat(20, () => this.chat(chat)),
      repeat(100, () => this.trade(trade)),
    ]);
    const course = sleep(200 + timing(200))
      .then(() => fault(timing))
      .then(() => sleep(200))
      .finally(() => (isOver = true));
    await Promise.all([load, course]);
  }

  async chat(random) {
    const sessions = [...this.cluster.discord.gateway.sessions.values()];
    for (const guild of this.guilds) {
      const isHeard = sessions.some((session) => session.covers(guild.id));
      for (const person of guild.people.filter(() => random(6) === 0)) {
        person.says('hello');
        if (isHeard) this.expected[person.id].messages += 1;
        else this.unheard += 1;
      }
    }
    // No member writes twice in one millisecond, however late this turn was.
    await sleep(3);
  }

  async trade(random) {
    const { api, people } = this.guilds[random(2)];
    const at = random(MEMBERS);
    const [from, to] = [people[at], people[(at + 1 + random(MEMBERS - 1)) % MEMBERS]];
    const amount = 1 + random(9);
    const body = { from_user_id: from.id, to_user_id: to.id, amount: String(amount) };
    await insist(api, 'points/transfers', body);
    this.expected[from.id].balance -= amount;
    this.expected[to.id].balance += amount;
  }

  /** What Galvan has, in the form of `expected`. */
  async found() {
    const scores = await this.cluster.sql(
      'select user_id, sum(voltage)::integer as voltage from voltage_scores group by 1',
    );
    const found = {};
    for (const { api, people } of this.guilds) {
      for (const { id } of people) {
        found[id] = {
          messages: scores.find((row) => row.user_id === id)?.voltage ?? 0,
          balance: Number((await api.ok('GET', `wallets/${id}`)).balance),
        };
      }
    }
    return found;
  }
}
