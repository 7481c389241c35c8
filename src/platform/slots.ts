/** Lets only so many pieces of work run at once. The rest wait, in order. */
export class Slots {
  private used = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(private readonly size: number) {}

  /** Below zero while work waits. */
  get free(): number {
    return this.size - this.used - this.waiting.length;
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.used < this.size) this.used += 1;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.used -= 1;
    }
  }
}
