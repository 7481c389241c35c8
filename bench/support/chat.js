import pg from 'pg';
import { Child, until } from './child.js';
import { call } from './load.js';

/** A Galvan that listens to a flood, and what its database has of it. */
export class Listener {
  /** `withEveryModule` switches on those that start off, such as leveling, in every guild. */
  static async start(flood, databaseUrl, withEveryModule) {
    const listener = Object.assign(new Listener(), { flood, db: new pg.Client(databaseUrl) });
    listener.child = await Child.galvan(flood.discord, databaseUrl);
    await listener.db.connect();
    await listener.committed();

    const paths = [...flood.discord.guilds.keys()].map((id) => `/v1/guilds/${id}/settings`);
    const { data: modules } = await call(listener.child, 'GET', paths[0]);
    const changes = modules
      .filter(({ values }) => withEveryModule && values.enabled === false)
      .flatMap(({ module }) => paths.map((path) => [`${path}/${module}`, { enabled: true }]));
    const patch = async () => {
      while (changes.length > 0) await call(listener.child, 'PATCH', ...changes.pop());
    };
    await Promise.all([patch(), patch(), patch(), patch()]);
    await until(
      'their first jobs',
      async () => (await listener.sumOf(`(state <> 'scheduled')::integer`, 'outbox')) === 0,
    );
    return listener;
  }

  async sumOf(column, table) {
    return Number((await this.db.query(`select sum(${column}) from ${table}`)).rows[0].sum);
  }

  committed() {
    const { flood } = this;
    return until(
      'the last commit',
      async () =>
        flood.sessions.length === flood.discord.shardCount &&
        (await this.sumOf('sequence', 'shard_checkpoints')) ===
          flood.sessions.reduce((sum, { sequence }) => sum + sequence, 0),
    );
  }

  /** Throws unless exactly this many messages earned. */
  async check(messages, withLeveling) {
    const voltage = await this.sumOf('voltage', 'voltage_scores');
    if (voltage !== messages * 10)
      throw new Error(`${messages} messages earned ${voltage} voltage.`);
    if ((await this.sumOf('messages', 'daily_stats')) !== messages)
      throw new Error('Statistics missed messages.');
    if (withLeveling && (await this.sumOf('text_xp', 'member_xp')) < messages * 15)
      throw new Error('Not every message earned XP.');
  }

  async stop() {
    await Promise.all([this.db.end(), this.child.stop()]);
    this.flood.reset();
  }
}
