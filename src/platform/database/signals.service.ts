import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { sql } from 'kysely';
import type pg from 'pg';
import { Config } from '../config/config.js';
import { Loop } from '../loop.js';
import { Log } from '../observability/log.js';
import type { Db } from './db.js';
import { openClient } from './connection.js';

/** Gets a key, or nothing when signals may have been missed and every key is in doubt. */
type Listener = (key: string | undefined) => void;

const CHANNEL = 'galvan';

/** Tells every process that something changed, once the change has committed. */
@Injectable()
export class SignalsService implements OnModuleInit, OnApplicationShutdown {
  private readonly listeners = new Map<string, Listener[]>();
  private readonly reconnecting: Loop;
  private client: pg.Client | undefined;

  constructor(
    private readonly config: Config,
    log: Log,
  ) {
    this.reconnecting = new Loop(
      1000,
      () => this.connect(),
      (error) => log.warn({ err: error }, 'Cannot listen for changes; trying again'),
    );
  }

  async onModuleInit(): Promise<void> {
    await this.connect();
    this.reconnecting.start();
  }

  async onApplicationShutdown(): Promise<void> {
    await this.reconnecting.stop();
    await this.client?.end();
  }

  listen(topic: string, listener: Listener): void {
    this.listeners.set(topic, [...(this.listeners.get(topic) ?? []), listener]);
  }

  async send(db: Db, topic: string, keys: readonly string[]): Promise<void> {
    if (keys.length === 0) return;
    await db.run(
      sql`select pg_notify(${CHANNEL}, ${topic} || ' ' || key) from unnest(${keys}::text[]) as key`,
    );
    db.afterCommit(() => keys.forEach((key) => this.deliver(topic, key)));
  }

  private deliver(topic: string, key: string | undefined): void {
    for (const listener of this.listeners.get(topic) ?? []) listener(key);
  }

  private async connect(): Promise<void> {
    if (this.client) return;
    const client = await openClient(this.config.resolved.databaseUrl);
    client.on('error', () => {
      if (this.client === client) this.client = undefined;
    });
    client.on('notification', ({ payload = '' }) => {
      const space = payload.indexOf(' ');
      this.deliver(payload.slice(0, space), payload.slice(space + 1));
    });
    await client.query(`listen ${CHANNEL}`).catch(async (error: unknown) => {
      await client.end();
      throw error;
    });
    this.client = client;
    for (const topic of this.listeners.keys()) this.deliver(topic, undefined);
  }
}
