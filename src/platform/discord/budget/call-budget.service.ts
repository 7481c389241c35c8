import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { SECOND } from '../../clock.js';
import { Config } from '../../config/config.js';
import { prepared } from '../../database/prepared.js';
import { NO_GUILD } from '../../database/tables.js';
import { ScopesService } from '../../tenancy/scopes.service.js';
import { allot, type Allotment, noUsage, type Usage } from './allot.js';
import { DiscordPaused } from './paused.js';
import { Turns } from './turns.js';
import { type Caller, URGENCIES, type Urgency } from './urgency.js';

/** Less than a caller waits for the proxy. */
const LONGEST_WAIT_MS = 45 * SECOND;
/** After this, the process goes by its own count until the database answers again. */
const DATABASE_PATIENCE_MS = 500;

interface Waiter {
  readonly go: () => void;
  readonly giveUp: (error: Error) => void;
}

/** Shares Discord's calls a second among all processes: the most urgent first, and guilds in turn. */
@Injectable()
export class CallBudgetService {
  private readonly processId = randomUUID();
  private readonly waiting = new Map(URGENCIES.map((urgency) => [urgency, new Turns<Waiter>()]));
  private lastKnown = noUsage();
  private asking: Promise<Allotment | undefined> | undefined;
  private isServing = false;
  private isStopping = false;
  private wasLimited = false;

  constructor(
    private readonly config: Config,
    private readonly scopes: ScopesService,
  ) {}

  /** Resolves when the call may be made. */
  waitForTurn({ guildId = NO_GUILD, urgency = 'waiting' }: Caller, signal?: AbortSignal) {
    const turns = this.waiting.get(urgency);
    return new Promise<void>((resolve, reject) => {
      if (this.isStopping && urgency !== 'waiting') return reject(stopping());
      const leave = (): void => {
        turns?.remove(guildId, waiter);
        waiter.giveUp(new DiscordPaused('More urgent calls to Discord are ahead.', SECOND));
      };
      const timer = setTimeout(leave, LONGEST_WAIT_MS);
      signal?.addEventListener('abort', leave, { once: true });
      const waiter: Waiter = {
        go() {
          clearTimeout(timer);
          resolve();
        },
        giveUp(error) {
          clearTimeout(timer);
          reject(error);
        },
      };
      turns?.add(guildId, waiter);
      if (!this.isServing) void this.serve();
    });
  }

  /** Calls reached Discord closer together than they left, so they are spaced wider for a while. */
  noteLimited(): void {
    this.wasLimited = true;
  }

  /** Background work goes back to the outbox, so that a stop need not wait for its turn. */
  stopBackgroundWork(): void {
    this.isStopping = true;
    for (const [urgency, turns] of this.waiting) {
      while (urgency !== 'waiting' && turns.size > 0) turns.take()?.giveUp(stopping());
    }
  }

  private get isWanted(): boolean {
    return this.waiting.values().some(({ size }) => size > 0);
  }

  private async serve(): Promise<void> {
    this.isServing = true;
    while (this.isWanted) {
      const { allowed, askAgainInMs } = (await this.askDatabase()) ?? this.allotAlone();
      for (const urgency of allowed) this.waiting.get(urgency)?.take()?.go();
      if (this.lastKnown.wishes[this.processId]) await sleep(askAgainInMs);
    }
    this.isServing = false;
  }

  /** Nothing while the database is away or slow. */
  private async askDatabase(): Promise<Allotment | undefined> {
    if (this.asking) return undefined;
    const patience = new AbortController();
    this.asking = this.allotShared()
      .catch(() => undefined)
      .finally(() => {
        this.asking = undefined;
        patience.abort();
      });
    const timeout = sleep(DATABASE_PATIENCE_MS, undefined, { signal: patience.signal });
    const asking = this.asking;
    return Promise.race([asking, timeout.catch(() => asking)]);
  }

  private allotShared(): Promise<Allotment> {
    return this.scopes.system().db.transaction(async (tx) => {
      // The row is worthless after a crash, and must not stay locked by a process that hangs.
      const { usage, now } = await tx.one(
        prepared(sql<{ usage: Usage; now: number }>`
          insert into discord_call_usage (id, usage) values (1, ${JSON.stringify(noUsage())}::jsonb)
          on conflict (id) do update set id = excluded.id
          returning usage, millis_of(clock_timestamp()) as now,
            set_config('synchronous_commit', 'off', true),
            set_config('idle_in_transaction_session_timeout', '5000', true)`),
      );
      const allotment = this.allotFrom(usage, now);
      await tx.run(
        prepared(sql`update discord_call_usage set usage = ${JSON.stringify(usage)}::jsonb`),
      );
      return allotment;
    });
  }

  private allotAlone(): Allotment {
    return this.allotFrom(this.lastKnown, Date.now());
  }

  private allotFrom(usage: Usage, now: number): Allotment {
    const demand = new Map<Urgency, number>();
    for (const [urgency, { size }] of this.waiting) demand.set(urgency, size);
    this.lastKnown = usage;
    const limit = this.config.variables.DISCORD_RATE_LIMIT;
    const { processId, wasLimited } = this;
    this.wasLimited = false;
    return allot(usage, { processId, demand, limit, now, wasLimited });
  }
}

function stopping(): DiscordPaused {
  return new DiscordPaused('This process is stopping.', 0);
}
