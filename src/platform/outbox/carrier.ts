import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue, Worker } from 'bullmq';
import { SECOND } from '../clock.js';
import type { Claim } from './outbox.store.js';

const REOPEN_AFTER_MS = SECOND;
const SOUND_AFTER_MS = 3 * SECOND;
const CLOSE_WITHIN_MS = 2 * SECOND;

/** BullMQ's two ends, on one of its backends. */
export interface Ends {
  readonly queue: Pick<Queue<Claim>, 'waitUntilReady' | 'close'>;
  /** Not yet running. */
  readonly worker: Pick<Worker<Claim>, 'waitUntilReady' | 'run' | 'close'>;
  push(claims: readonly Claim[]): Promise<unknown>;
  /** Frees the connections, and the Nest context that holds both ends. */
  disconnect(): Promise<unknown> | void;
}

export interface Listeners {
  readonly onClaim: (claim: Claim) => void;
  readonly onError: (error: unknown) => void;
}

/**
 * Carries claims to workers through BullMQ. BullMQ remembers a failed first contact for good, and
 * retries some errors without a pause, so after any error both its ends are thrown away and made anew.
 * Meanwhile this process runs its claims itself: the outbox row lets only one copy start.
 */
export class Carrier {
  private failingSince: number | undefined;
  private ends: Ends | undefined;
  private readySince: number | undefined;
  private mayOpen = true;
  private isClosed = false;
  private readonly underWay = new Set<Promise<void>>();

  constructor(
    /** Nothing while its server is known to be away. */
    private readonly open: (listeners: Listeners) => Promise<Ends | undefined>,
    private readonly run: (claim: Claim) => Promise<void>,
    private readonly warn: (error: unknown) => void,
  ) {}

  get failingForMs(): number {
    return this.failingSince === undefined ? 0 : performance.now() - this.failingSince;
  }

  /** Call it often, one call at a time. It opens closed ends, without waiting for their server. */
  async keepOpen(): Promise<void> {
    if (performance.now() - (this.readySince ?? Infinity) > SOUND_AFTER_MS)
      this.failingSince = undefined;
    if (this.ends || !this.mayOpen || this.isClosed) return;

    // An error that comes before the ends are here also fails their wait below.
    let opened: Ends | undefined = undefined;
    const onError = (error: unknown): void => this.discard(opened, error);
    const ends = await this.open({ onClaim: (claim) => this.start(claim), onError });
    if (!ends) return;
    this.ends = opened = ends;
    Promise.all([ends.queue.waitUntilReady(), ends.worker.waitUntilReady()])
      .then(() => {
        if (this.ends !== ends) return undefined;
        this.readySince = performance.now();
        return ends.worker.run();
      })
      .catch(onError);
  }

  async push(claims: readonly Claim[]): Promise<void> {
    const { ends } = this;
    try {
      if (ends && this.readySince !== undefined) return void (await ends.push(claims));
    } catch (error) {
      this.discard(ends, error);
    }
    for (const claim of claims) this.start(claim);
  }

  /** Waits for the jobs under way, and only briefly for BullMQ's server, which may be away. */
  async close(): Promise<void> {
    this.isClosed = true;
    if (this.ends) await this.dispose(this.ends);
    await Promise.all(this.underWay);
  }

  private start(claim: Claim): void {
    const work = this.run(claim)
      .catch(this.warn)
      .finally(() => this.underWay.delete(work));
    this.underWay.add(work);
  }

  private discard(ends: Ends | undefined, error: unknown): void {
    if (!ends || this.ends !== ends) return;
    const isFirst = this.failingSince === undefined;
    if (isFirst) this.warn(error);
    this.failingSince ??= performance.now();
    this.mayOpen = false;
    const pause = sleep(isFirst ? 0 : REOPEN_AFTER_MS, undefined, { ref: false });
    void Promise.all([this.dispose(ends, true), pause]).then(() => (this.mayOpen = true));
  }

  private async dispose(ends: Ends, isBroken = false): Promise<void> {
    this.ends = this.readySince = undefined;
    await briefly(ends.worker.close(isBroken), ends.queue.close());
    await briefly(ends.disconnect());
  }
}

async function briefly(...work: (Promise<unknown> | void)[]): Promise<void> {
  const all = Promise.allSettled(work.map((each) => Promise.resolve(each)));
  await Promise.race([all, sleep(CLOSE_WITHIN_MS, undefined, { ref: false })]);
}
