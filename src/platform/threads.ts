import { Piscina } from 'piscina';

/**
 * Runs a module's default export in a worker thread, one task at a time. The thread starts on first
 * use and ends when idle. The module should import little, since a thread loads its own copies.
 */
export class Thread<Input, Output> {
  private pool: Piscina<Input, Output> | undefined;

  /** `file` is the built module's path under `dist`. */
  constructor(
    private readonly file: string,
    private readonly limits: { timeoutMs: number; heapMegabytes: number; idleMs: number },
  ) {}

  run(input: Input, signal?: AbortSignal): Promise<Output> {
    this.pool ??= new Piscina({
      filename: new URL(`../../dist/${this.file}`, import.meta.url).href,
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: this.limits.idleMs,
      execArgv: ['--no-warnings'],
      resourceLimits: { maxOldGenerationSizeMb: this.limits.heapMegabytes },
    });
    const timeout = AbortSignal.timeout(this.limits.timeoutMs);
    return this.pool.run(input, { signal: signal ? AbortSignal.any([timeout, signal]) : timeout });
  }
}
