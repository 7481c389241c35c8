import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock, MINUTE } from '../../clock.js';
import type { Db } from '../../database/db.js';
import { SignalsService } from '../../database/signals.service.js';
import { Log } from '../../observability/log.js';
import { ScopesService } from '../../tenancy/scopes.service.js';

const TOPIC = 'discord-holds';

/** How long Discord remembers an invalid request. */
export const INVALID_WINDOW_MS = 10 * MINUTE;

/**
 * The holds on calls to Discord, and the invalid requests that cause them. A hold counts in this
 * process at once, and reaches the others through the database.
 */
@Injectable()
export class HoldsStore implements OnModuleInit, OnApplicationShutdown {
  private endsAt = new Map<string, number>();
  /** One after another, so that a read never undoes a write that is on its way. */
  private work: Promise<unknown> = Promise.resolve();
  private unwritten = 0;

  constructor(
    private readonly scopes: ScopesService,
    private readonly signals: SignalsService,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    signals.listen(TOPIC, () => void this.read());
  }

  onModuleInit(): Promise<void> {
    return this.read();
  }

  async onApplicationShutdown(): Promise<void> {
    await this.work;
  }

  /** Also true of a hold that has run out, until it is lifted. */
  has(name: string): boolean {
    return this.endsAt.has(name);
  }

  remainingMs(name: string): number {
    return Math.max(0, (this.endsAt.get(name) ?? 0) - this.clock.millis());
  }

  place(name: string, forMs: number): Promise<void> {
    const endsAt = this.clock.after(forMs);
    this.endsAt.set(name, endsAt.getTime());
    return this.write(
      name,
      sql`insert into discord_call_holds (name, ends_at) values (${name}, ${endsAt})
        on conflict (name) do update set ends_at = excluded.ends_at`,
    );
  }

  lift(name: string): Promise<void> {
    this.endsAt.delete(name);
    return this.write(name, sql`delete from discord_call_holds where name = ${name}`);
  }

  /** Counts one more, and tells how many there were in the last ten minutes. */
  countInvalid(caller: string): Promise<{ own: number; total: number }> {
    const minute = new Date(Math.floor(this.clock.millis() / MINUTE) * MINUTE);
    const since = new Date(minute.getTime() - INVALID_WINDOW_MS);
    return this.scopes.system().db.one(sql<{ own: number; total: number }>`
      with counted as (
        insert into discord_invalid_requests as known (minute, caller, count)
        values (${minute}, ${caller}, 1)
        on conflict (minute, caller) do update set count = known.count + 1
        returning *),
      recent as (
        select caller, count from counted
        union all
        select caller, count from discord_invalid_requests
        where minute >= ${since} and (minute, caller) <> (${minute}, ${caller}))
      select sum(count) filter (where caller = ${caller})::integer as own,
        sum(count)::integer as total
      from recent`);
  }

  private read(): Promise<void> {
    return this.inTurn(async (db) => {
      const holds = await db.rows(sql<{ name: string; endsAt: Date }>`
        select name, ends_at from discord_call_holds`);
      if (this.unwritten === 0)
        this.endsAt = new Map(holds.map(({ name, endsAt }) => [name, endsAt.getTime()]));
    });
  }

  private write(name: string, statement: Parameters<Db['run']>[0]): Promise<void> {
    this.unwritten += 1;
    return this.inTurn(async (db) => {
      await db.run(statement).finally(() => (this.unwritten -= 1));
      await this.signals.send(db, TOPIC, [name]);
    });
  }

  private inTurn(step: (db: Db) => Promise<void>): Promise<void> {
    const done = this.work
      .then(() => step(this.scopes.system().db))
      .catch((error: unknown) =>
        this.log.warn({ err: error }, 'Could not share the holds on calls to Discord'),
      );
    this.work = done;
    return done;
  }
}
