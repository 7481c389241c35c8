import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { atRandom, oneOf, seededRandom } from '../fleet/random.js';

const SERVERS = 24;
const MEMBERS = 8;
const OPENING_CENTS = 1_000_000;
const REWARDED_LEVELS = [1, 3, 5];
const RETRY_AFTER_MS = 500;
/** Counted from the last fault. Until then, no request is given up. */
const GIVE_UP_AFTER_MS = 180_000;
export const XP_A_MESSAGE = 20;
export const VOLTAGE_A_MESSAGE = 10;
/** How often a second. */
const RATES = { chat: 30, transfer: 3, credit: 1, spot: 1, command: 2, distribute: 0.2 };
const OVER_REST = ['transfer', 'credit', 'spot', 'distribute'];
/** A client with this many requests unanswered makes no new one. */
const MOST_REQUESTS_UNDER_WAY = 64;

export const toCents = (points) => Math.round(Number(points) * 100);

function addServer(discord, index) {
  const guild = discord.addGuild(`Server ${index}`, { shard: index % 2 }).setUpWell();
  const [news, gifts, levelUps] = ['news', 'gifts', 'levels'].map((name) => guild.addChannel(name));
  return {
    guild,
    news,
    gifts,
    levelUps,
    levelRoles: REWARDED_LEVELS.map((level) => ({ level, role: guild.addRole(`Level ${level}`) })),
    members: Array.from({ length: MEMBERS }, (_, at) => ({
      person: guild.addMember(`member${at}`),
      messages: 0,
      cents: 0,
      spokeAt: 0,
    })),
    spotReasons: [],
    /** What each distribution answered. */
    cycles: [],
  };
}

/** The steady load, with its own count of what it should come to. */
export class Traffic {
  /** Transfers by slash command: `{ reason, from, to, isConfirmed }`, of one point each. */
  commands = [];
  requests = { answered: 0, repeats: 0, refusals: [] };
  #underWay = new Set();
  #stops = [];
  #givesUpAt = performance.now() + 5 * GIVE_UP_AFTER_MS;

  constructor(deployment, seed) {
    Object.assign(this, { deployment, seed });
    this.servers = Array.from({ length: SERVERS }, (_, at) => addServer(deployment.discord, at));
  }

  get members() {
    return this.servers.flatMap(({ members }) => members);
  }

  apiOf({ guild }) {
    return this.deployment.api.of(guild);
  }

  async prepare() {
    for (const server of this.servers) {
      const set = (module, values) => this.apiOf(server).ok('PATCH', `settings/${module}`, values);
      await set('voltage', {
        cooldown_seconds: 0,
        message_voltage: VOLTAGE_A_MESSAGE,
        voltage_per_point: 10,
      });
      await set('rewards', { announcement_channel_id: server.news.id });
      await set('leveling', {
        enabled: true,
        cooldown_seconds: 0,
        min_xp: XP_A_MESSAGE,
        max_xp: XP_A_MESSAGE,
        announce_channel_id: server.levelUps.id,
        announcements: [{ text: '{id} reached {level}.' }],
        rewards: server.levelRoles.map(({ level, role }) => ({ level, role_id: role.id })),
      });
      await Promise.all(server.members.map((member) => this.#give(server, member, OPENING_CENTS)));
    }
  }

  start() {
    this.#givesUpAt = Infinity;
    this.#stops = Object.entries(RATES).map(([act, rate]) => {
      const random = seededRandom(`${this.seed} ${act}`);
      return atRandom(rate, random, () => {
        if (OVER_REST.includes(act) && this.#underWay.size >= MOST_REQUESTS_UNDER_WAY) return;
        const server = oneOf(this.servers, random);
        const member = oneOf(server.members, random);
        const other = oneOf(
          server.members.filter((each) => each !== member),
          random,
        );
        const work = Promise.resolve(this[act](server, member, other))
          .catch((error) => this.requests.refusals.push(error.message))
          .finally(() => this.#underWay.delete(work));
        this.#underWay.add(work);
      });
    });
  }

  stop() {
    for (const stop of this.#stops) stop();
    this.#givesUpAt = performance.now() + GIVE_UP_AFTER_MS;
  }

  /** Resolves once every request has its answer. */
  answered() {
    return Promise.all(this.#underWay);
  }

  chat(_server, member) {
    // Two messages of one millisecond share a cooldown, even one of no length.
    if (Date.now() - member.spokeAt < 5) return;
    member.person.says('hello');
    member.messages += 1;
    member.spokeAt = Date.now();
  }

  async transfer(server, from, to) {
    const body = { from_user_id: from.person.id, to_user_id: to.person.id, amount: '3' };
    await this.#insist(server, 'points/transfers', body);
    from.cents -= 300;
    to.cents += 300;
  }

  credit(server, member) {
    return this.#give(server, member, 700);
  }

  async spot(server, member) {
    const reason = `spot${randomUUID().replaceAll('-', '')}`;
    const body = { user_id: member.person.id, amount: '5', reason, channel_id: server.gifts.id };
    await this.#insist(server, 'rewards/spots', body);
    member.cents += 500;
    server.spotReasons.push(reason);
  }

  async distribute(server) {
    if (server.isDistributing) return;
    server.isDistributing = true;
    const cycle = await this.#insist(server, 'rewards/distributions', {});
    server.isDistributing = false;
    server.cycles.push(cycle);
    for (const { user_id, amount } of cycle.winners)
      server.members.find(({ person }) => person.id === user_id).cents += toCents(amount);
  }

  /** Nobody repeats a command. One that a fault cuts off may have run or not, but never twice. */
  command(_server, from, to) {
    const command = { reason: `command${this.commands.length}`, from, to, isConfirmed: false };
    this.commands.push(command);
    from.person
      .runs('/points transfer', { user: to.person, amount: '1', reason: command.reason })
      .then(
        ({ text }) => (command.isConfirmed = text.includes(to.person.id)),
        () => undefined,
      );
  }

  async #give(server, member, cents) {
    const body = { user_id: member.person.id, amount: String(cents / 100) };
    await this.#insist(server, 'points/credits', body);
    member.cents += cents;
  }

  /** Repeats a request, under one key, until it is answered. */
  async #insist(server, path, body) {
    const headers = { 'idempotency-key': randomUUID() };
    while (performance.now() < this.#givesUpAt) {
      const reply = await Promise.race([
        this.apiOf(server)
          .post(path, body, headers)
          .catch(() => undefined),
        sleep(30_000, undefined, { ref: false }),
      ]);
      if (reply?.status < 300) {
        this.requests.answered += 1;
        return reply.body;
      }
      if (reply?.status < 500) throw new Error(`${path}: ${reply.status} ${reply.body.code}`);
      this.requests.repeats += 1;
      await sleep(RETRY_AFTER_MS);
    }
    throw new Error(`${path}: no answer`);
  }
}
