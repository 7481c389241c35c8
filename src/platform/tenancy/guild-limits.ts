import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { MINUTE } from '../clock.js';
import type { Refusal } from '../errors.js';
import { FairSlots } from '../fair-slots.js';
import { rateLimited } from '../http/rate-limits.service.js';
import { WorkPace } from './work-pace.js';

const STALLED_AFTER_MS = MINUTE;
const heavyWork = new WorkPace();

/**
 * Bounds one kind of costly work for each guild, in this process: some of it runs, some waits, and
 * the rest is refused. Enter it before a transaction, never inside one.
 */
export class GuildLimit {
  private readonly underWay = new Map<string, number>();
  private readonly turns: FairSlots;

  constructor(
    private readonly limit: { running: number; underWay: number; refuse(): Refusal },
    private readonly pace = heavyWork,
  ) {
    this.turns = new FairSlots(Infinity, limit.running);
  }

  async run<T>(guildId: string, work: () => Promise<T>): Promise<T> {
    const leave = this.enter(guildId);
    try {
      return await this.inTurn(guildId, work);
    } finally {
      leave();
    }
  }

  /** Like `run`, but what it makes keeps its place until it has been sent, or its reader stalls. */
  async runAndSend<T>(
    guildId: string,
    response: ServerResponse,
    work: () => Promise<T>,
  ): Promise<T> {
    const leave = this.enter(guildId);
    try {
      return await this.inTurn(guildId, work);
    } finally {
      if (response.destroyed) leave();
      else response.once('close', leave).setTimeout(STALLED_AFTER_MS, () => response.destroy());
    }
  }

  /** A download, of which each part takes a turn. It ends if its reader takes nothing for a minute. */
  stream(guildId: string, parts: AsyncIterator<Buffer, unknown>): Readable {
    const leave = this.enter(guildId);
    const next = async (): Promise<IteratorResult<Buffer, unknown>> => {
      clearTimeout(stalled);
      // A download that is dropped frees its place at once, so its waiting part must not be made.
      const part = await this.inTurn<IteratorResult<Buffer, unknown>>(guildId, async () =>
        stream.destroyed ? { done: true, value: undefined } : parts.next(),
      );
      stalled = endIfStalled();
      return part;
    };
    const stream: Readable = Readable.from({ [Symbol.asyncIterator]: () => ({ next }) });
    const endIfStalled = () => setTimeout(() => stream.destroy(), STALLED_AFTER_MS).unref();
    let stalled = endIfStalled();
    return stream.once('close', () => {
      clearTimeout(stalled);
      leave();
    });
  }

  private inTurn<T>(guildId: string, work: () => Promise<T>): Promise<T> {
    return this.turns.run(guildId, () => this.pace.run(guildId, work));
  }

  private enter(guildId: string): () => void {
    const count = this.underWay.get(guildId) ?? 0;
    if (count >= this.limit.underWay) throw this.limit.refuse();
    this.underWay.set(guildId, count + 1);
    return () => {
      const left = (this.underWay.get(guildId) ?? 1) - 1;
      if (left > 0) this.underWay.set(guildId, left);
      else this.underWay.delete(guildId);
    };
  }
}

function limitOn(
  what: string,
  running: number,
  underWay: number,
  { pace = heavyWork, whose = 'A server' } = {},
): GuildLimit {
  const detail = `${whose} may have ${underWay} ${what} under way. Try again when one is done.`;
  return new GuildLimit(
    {
      running,
      underWay,
      refuse: () => rateLimited(detail, { retry_after: 1 }),
    },
    pace,
  );
}

/** The limits that any module may use. */
export const GUILD_LIMITS = {
  /** Files made of a guild's data, and checks that read all of it. */
  exports: limitOn('exports', 1, 10),
  /** Members wait for these, so an admin's export does not slow them. */
  pictures: limitOn('pictures', 2, 50, { pace: new WorkPace() }),
  /** Changes to many members or rows at once. */
  bulkChanges: limitOn('bulk changes', 1, 25),
};

/** The same for a tenant that is no guild, by its account's id. */
export const ACCOUNT_LIMITS = {
  reports: limitOn('reports and exports', 1, 10, { pace: new WorkPace(), whose: 'An account' }),
};
