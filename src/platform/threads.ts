import { Piscina } from 'piscina';
import { FairSlots } from './fair-slots.js';

/**
 * Runs a module's default export in a worker thread, one task at a time. The thread starts on first
 * use and ends when idle. The module should import little, since a thread loads its own copies.
 */
export class Thread<Input, Output> {
  private pool: Piscina<Input, Output> | undefined;
  private readonly turns = new FairSlots(1);

  /** `file` is the built module's path under `dist`. */
  constructor(
    private readonly file: string,
    private readonly limits: { timeoutMs: number; heapMegabytes: number; idleMs: number },
  ) {}

  /** Owners take turns. A task's time counts from its own start, not from when it began to wait. */
  run(input: Input, signal?: AbortSignal, owner = ''): Promise<Output> {
    return this.turns.run(owner, () => this.start(input, signal));
  }

  runFor(guildId: string, input: Input): Promise<Output> {
    return this.run(input, undefined, guildId);
  }

  private start(input: Input, signal: AbortSignal | undefined): Promise<Output> {
    this.pool ??= new Piscina<Input, Output>({
      filename: new URL(`../../dist/${this.file}`, import.meta.url).href,
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: this.limits.idleMs,
      // When the cores are busy, commands and requests come first.
      niceIncrement: 10,
      execArgv: ['--no-warnings'],
      resourceLimits: { maxOldGenerationSizeMb: this.limits.heapMegabytes },
      // A thread that fails with no task is replaced at the next. Unheard, it would end the process.
    }).on('error', () => undefined);
    const timeout = AbortSignal.timeout(this.limits.timeoutMs);
    return this.pool.run(input, { signal: signal ? AbortSignal.any([timeout, signal]) : timeout });
  }
}
