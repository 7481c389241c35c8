import { GatewayIntentBits } from 'discord-api-types/v10';
import { atRandom, oneOf, oneOfWithSkew, seededRandom } from './random.js';

const SECONDS_BETWEEN_MESSAGES = 50;
/** Longer than voltage's cooldown, so that every message earns. */
const OWN_PAUSE_MS = 6000;

/** The pool that a server's board shows, in hundredths. Every message adds one. */
function shownPool({ guild, board }) {
  const { text } = guild.botMessagesIn(board).at(-1);
  const [, points] = /Pool so far\n([\d,.]+)/.exec(text) ?? [];
  if (!points) throw new Error(`The board shows no pool:\n${text}`);
  return Math.round(Number(points.replaceAll(',', '')) * 100);
}

/** The fleet's chat, and how long the boards of well-set-up servers take to show it. */
export class Chat {
  #random = seededRandom('chat');
  #spokeAt = new Map();
  /** By server: the pool on its board, and when each message that it does not count yet was sent. */
  #boards = new Map();
  /** For each edit, how long the oldest message in it had waited. */
  #delays = [];
  #stop;

  constructor(fleet) {
    this.fleet = fleet;
    for (const server of fleet.wellSetUp)
      this.#boards.set(server, { pool: shownPool(server), sentAt: [] });
    fleet.discord.rest.observe((seen) => this.#follow(seen));
  }

  /** These servers chat from now on, and no others. */
  startIn(servers) {
    this.stop();
    this.#stop = atRandom(servers.length / SECONDS_BETWEEN_MESSAGES, this.#random, () =>
      this.sayIn(oneOf(servers, this.#random)),
    );
  }

  stop() {
    this.#stop?.();
  }

  sayIn(server) {
    const isRested = (person) => this.fleet.now() - (this.#spokeAt.get(person) ?? 0) > OWN_PAUSE_MS;
    const picked = oneOfWithSkew(server.people, this.#random);
    const person = isRested(picked) ? picked : server.people.find(isRested);
    if (person) this.say(server, person);
  }

  /** The simulator does not keep the message, which spares its memory. */
  say(server, person) {
    const { guild } = server;
    const event = guild.messageEvent(guild.draft(guild.general, person.user));
    guild.emit('MESSAGE_CREATE', event, { intent: GatewayIntentBits.GuildMessages });
    this.#spokeAt.set(person, this.fleet.now());
    this.#boards.get(server)?.sentAt.push(this.fleet.now());
  }

  /** For each board that is behind, how long it has been. */
  get waits() {
    const now = this.fleet.now();
    return [...this.#boards.values()].flatMap(({ sentAt }) =>
      sentAt.length > 0 ? now - sentAt[0] : [],
    );
  }

  /** Those since the last call. */
  takeDelays() {
    return this.#delays.splice(0);
  }

  #follow({ route, params, guildId, status, at }) {
    const server = this.fleet.byId.get(guildId);
    const board = this.#boards.get(server);
    if (!board || params.channel !== server.board.id) return;
    if (status !== 200 || !/^(POST|PATCH) /.test(route)) return;
    const pool = shownPool(server);
    const [oldest] = board.sentAt.splice(0, pool - board.pool);
    board.pool = pool;
    if (oldest) this.#delays.push(at - oldest);
  }
}
