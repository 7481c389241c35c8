import { count, duration, percentile } from './figures.js';
import { atRandom, oneOf, seededRandom } from './random.js';
import { CURVE } from './servers.js';

const KINDS = { ban: 'Bans', bought: 'Bought roles', earned: 'Earned roles' };
const SERVERS_FOR_A_SHOP = 20;

/**
 * What a person waits for: a ban, a bought role and an earned one, in turn, in well-set-up servers.
 * There is one for every 50 calls of the limit, each by or to a member who does nothing else.
 */
export class UrgentActs {
  #random = seededRandom('urgent acts');
  #planned = [];
  #begun = [];
  /** By the member's id, until the call arrives. */
  #open = new Map();
  #stop;

  /** Adds the members, enough for so long. Call it before Galvan first starts. */
  constructor(fleet, longestMs) {
    this.fleet = fleet;
    this.aSecond = fleet.limit / 50;
    this.shops = fleet.wellSetUp.filter((_, index) => index % SERVERS_FOR_A_SHOP === 0);
    for (const server of this.shops) server.vip = server.guild.addRole('VIP');

    for (let turn = 0; turn < (this.aSecond * longestMs) / 1000 + 30; turn += 1) {
      const kind = Object.keys(KINDS)[turn % 3];
      const server = oneOf(kind === 'bought' ? this.shops : fleet.wellSetUp, this.#random);
      const [{ level, role }] = server.levelRoles;
      const person = server.addMember(
        `${kind}${turn}`,
        kind === 'earned' ? CURVE.xpFor(level) - 1 : 1,
      );
      const roleId = { bought: server.vip?.id, earned: role.id }[kind];
      this.#planned.push({ kind, server, person, roleId, ms: Infinity });
    }
    fleet.discord.rest.observe((seen) => this.#follow(seen));
  }

  async openShops() {
    const { fleet } = this;
    await fleet.forEach(this.shops, async (server) => {
      const item = { name: 'VIP', price: '5', granted_role_id: server.vip.id };
      await fleet.api(server, 'POST', 'shop/items', item);
      await fleet.api(server, 'PUT', 'shop/panel', { channel_id: server.guild.general.id });
    });
    await fleet.forEach(
      this.#planned.filter(({ kind }) => kind === 'bought'),
      ({ server, person }) =>
        fleet.api(server, 'POST', 'points/credits', { user_id: person.id, amount: '5' }),
    );
    await fleet.mustReach('the shops', () => this.shops.every((server) => panelOf(server)));
  }

  start(chat) {
    this.#stop = atRandom(this.aSecond, this.#random, () => {
      const act = this.#planned.shift();
      if (!act) return;
      this.#begun.push(act);
      // An act that Galvan does not answer keeps its time of Infinity.
      this.#perform(act, chat).catch(() => undefined);
    });
  }

  /** Stops, gives the last acts half a minute, and returns the figures. */
  async finish() {
    this.#stop();
    const timesOf = (acts) => acts.map(({ ms }) => ms);
    const lost = () => timesOf(this.#begun).filter((ms) => ms === Infinity).length;
    await this.fleet.watch(
      30_000,
      () => 'Waiting for bans and roles',
      () => lost() === 0,
    );

    const all = timesOf(this.#begun);
    const [median, p99] = [percentile(all, 0.5), percentile(all, 0.99)];
    const ofKinds = Object.entries(KINDS).map(([kind, title]) => {
      const times = timesOf(this.#begun.filter((act) => act.kind === kind));
      const [middle, longest] = [0.5, 1].map((share) => duration(percentile(times, share)));
      const figure = `${count(times.length)}, median ${middle}, longest ${longest}`;
      return { what: `  ${title}`, figure: times.length > 0 ? figure : 'none' };
    });
    return [
      {
        what: `A ban, or an earned or bought role, reaches Discord (${this.aSecond} a second), median`,
        figure: duration(median),
        target: '2 s',
        isMet: median <= 2000,
      },
      {
        what: `  p99 of ${count(all.length)}, of which ${count(lost())} never arrived`,
        figure: duration(p99),
        target: '5 s',
        isMet: p99 <= 5000,
      },
      ...ofKinds,
    ];
  }

  async #perform(act, chat) {
    const { kind, server, person } = act;
    const offer = kind === 'bought' && (await person.presses(panelOf(server), 'Buy VIP'));
    act.startedAt = this.fleet.now();
    this.#open.set(person.id, act);
    if (kind === 'bought') await person.presses(offer, 'Buy');
    else if (kind === 'earned') chat.say(server, person);
    else await server.guild.owner.runs('/moderation ban permanent', { user: person });
  }

  #follow({ route, params, status, at }) {
    const act = this.#open.get(params.user);
    if (!act || status !== 204 || !route.startsWith('PUT ') || params.role !== act.roleId) return;
    act.ms = at - act.startedAt;
    this.#open.delete(params.user);
  }
}

function panelOf({ guild }) {
  return guild.botMessagesIn(guild.general).find(({ buttons }) => buttons.includes('Buy VIP'));
}
