import { GatewayIntentBits } from 'discord-api-types/v10';
import { Sender } from 'ws';
import { DiscordSimulator } from '../../dist/sandbox/discord/simulator.js';
import { MovableClock } from '../../dist/sandbox/movable-clock.js';

/** Longer than any cooldown, so that every message earns. */
const BETWEEN_ROUNDS_MS = 61_000;

/** A simulated Discord that can send a great many messages faster than anything reads them. */
export class Flood {
  turn = 0;

  /** Without the members intent, Galvan first hears of each member in the flood itself. */
  static async open({ guilds, members }) {
    // The guilds are old, so the bot greets none of them.
    const clock = new MovableClock(new Date('2024-01-01'));
    const discord = await DiscordSimulator.start({
      clock,
      grantedIntents: GatewayIntentBits.MessageContent,
      replayLimit: 1,
      shards: Math.ceil(guilds / 2000),
    });
    const all = Array.from({ length: guilds }, (_, index) =>
      discord.addGuild(`Guild ${index}`, { shard: index % discord.shardCount }),
    );
    const roles = all.map((guild) => [guild.addRole('Regular'), guild.addRole('Player')]);
    const people = Array.from({ length: members }, (_, index) =>
      all[index % guilds].addMember(`member${index}`, { roles: roles[index % guilds] }),
    );
    clock.advanceTo(new Date());
    return Object.assign(new Flood(), { clock, discord, people });
  }

  get sessions() {
    return [...this.discord.gateway.sessions.values()];
  }

  /** Frames the messages ahead of time, and returns the function that sends them. */
  prepare(count) {
    const frames = new Map(this.sessions.map((session) => [session, []]));
    for (const end = this.turn + count; this.turn < end; this.turn += 1) {
      if (this.turn % this.people.length === 0) this.clock.advance(BETWEEN_ROUNDS_MS);
      const { guild, user } = this.people[this.turn % this.people.length];
      const [session, list] = [...frames].find(([candidate]) => candidate.covers(guild.id));
      const text = session.record(
        'MESSAGE_CREATE',
        guild.messageEvent(
          Object.assign(guild.draft(guild.general, user), { content: 'Good game!' }),
        ),
      );
      list.push(
        ...Sender.frame(Buffer.from(text), { fin: true, opcode: 1, mask: false, readOnly: true }),
      );
    }
    const writes = [...frames].map(([session, list]) => [
      session.socket._socket,
      Buffer.concat(list),
    ]);
    return () => writes.forEach(([socket, bytes]) => socket.write(bytes));
  }

  /** Makes room for the next consumer. */
  reset() {
    this.discord.gateway.invalidate();
    this.turn = 0;
  }
}
