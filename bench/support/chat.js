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

    if (withEveryModule) await listener.switchEverythingOn();
    return listener;
  }

  /** Written straight to the database, since the API would take minutes for 10,000 guilds. */
  async switchEverythingOn() {
    const [guildId] = this.flood.discord.guilds.keys();
    const { data } = await call(this.child, 'GET', `/v1/guilds/${guildId}/settings`);
    const off = data.filter(({ values }) => values.enabled === false).map(({ module }) => module);
    await this.db.query(
      `insert into module_settings (guild_id, module, overrides, updated_at)
       select guild_id, module, '{"enabled":true}', now() from guilds, unnest($1::text[]) as module`,
      [off],
    );
    await this.db.query(`notify galvan, 'standing '`);
  }

  /** Each new guild costs calls to Discord, at 50 a second. */
  firstJobsDone() {
    const waiting = () => this.sumOf(`(state <> 'scheduled')::integer`, 'outbox');
    return until('their first jobs', async () => (await waiting()) === 0);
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
