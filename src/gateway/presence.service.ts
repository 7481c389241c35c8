import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import type pg from 'pg';
import { Config, type Db, Log, Loop, openClient, SECOND } from '../platform/index.js';

export const LEASE_MS = 10 * SECOND;
const RENEW_EVERY_MS = SECOND;
/** After an outage of the database, the time that the others get to come back too. */
const GRACE_MS = 5 * SECOND;

/**
 * Shows that this process lives, in two ways. A lock on a connection of its own ends the moment
 * that the process dies. A row that expires, by the database's time, covers one that hangs.
 */
@Injectable()
export class PresenceService {
  readonly id = randomUUID();
  private readonly loop: Loop;
  private client: pg.Client | undefined;
  private reconnectedAt = -Infinity;

  constructor(
    private readonly config: Config,
    log: Log,
  ) {
    this.loop = new Loop(
      RENEW_EVERY_MS,
      () => this.renew(),
      (error) => log.warn({ err: error }, "Could not renew the shards' leases; trying again"),
    );
  }

  async enter(): Promise<void> {
    await this.renew();
    this.reconnectedAt = -Infinity;
    this.loop.start();
  }

  /** Frees this process's shards at once. */
  async leave(): Promise<void> {
    await this.loop.stop();
    // If this fails, the end of the connection says the same.
    await this.client
      ?.query('delete from gateway_processes where id = $1', [this.id])
      .catch(() => undefined);
    await this.client?.end();
  }

  /** Strikes off the dead, and lists the living in an order that all of them agree on. */
  async rollCall(tx: Db): Promise<string[]> {
    if (this.client && performance.now() - this.reconnectedAt > GRACE_MS) {
      await tx.run(sql`
        delete from gateway_processes
        where id <> ${this.id}
          and (expires_at < now() or pg_try_advisory_xact_lock(hashtextextended(id::text, 0)))`);
    }
    const rows = await tx.rows(sql<{ id: string }>`select id from gateway_processes order by id`);
    return rows.map(({ id }) => id);
  }

  private async renew(): Promise<void> {
    const client = this.client ?? (await this.newClient());
    try {
      if (!this.client) {
        // Shared, because the server may not yet have noticed the end of the last connection.
        await client.query('select pg_advisory_lock_shared(hashtextextended($1, 0))', [this.id]);
        this.client = client;
        this.reconnectedAt = performance.now();
      }
      await client.query(
        `insert into gateway_processes (id, expires_at)
        values ($1, now() + $2 * interval '1 millisecond')
        on conflict (id) do update set expires_at = excluded.expires_at`,
        [this.id, LEASE_MS],
      );
    } catch (error) {
      this.client = undefined;
      void client.end();
      throw error;
    }
  }

  private async newClient(): Promise<pg.Client> {
    const client = await openClient(this.config.resolved.databaseUrl, {
      connectionTimeoutMillis: LEASE_MS,
      query_timeout: LEASE_MS,
    });
    return client.on('error', () => {
      if (this.client === client) this.client = undefined;
    });
  }
}
