interface Owner {
  readonly name: string;
  running: number;
  readonly waiting: Set<() => void>;
}

/**
 * Lets only so many pieces of work run at once, and only so many of one owner's. A slot that comes
 * free goes to the owners in turn, so nobody waits behind another's whole queue.
 */
export class FairSlots {
  private running = 0;
  private readonly owners = new Map<string, Owner>();
  /** The owners that have work waiting, the next one first. */
  private readonly line = new Set<Owner>();

  constructor(
    private readonly size: number,
    private readonly perOwner = size,
  ) {}

  /** Below zero while work waits. */
  get free(): number {
    return this.line
      .values()
      .reduce((left, { waiting }) => left - waiting.size, this.size - this.running);
  }

  async run<T>(name: string, work: () => Promise<T>): Promise<T> {
    const giveBack = await this.take(name);
    try {
      return await work();
    } finally {
      giveBack();
    }
  }

  /** Returns the function that gives the slot back, which must be called once. */
  async take(name: string, waitMs?: number): Promise<() => void> {
    const owner = this.owners.get(name) ?? { name, running: 0, waiting: new Set() };
    this.owners.set(name, owner);
    if (this.hasRoomFor(owner)) this.count(owner, 1);
    else await this.wait(owner, waitMs);

    return () => {
      this.count(owner, -1);
      if (this.line.delete(owner)) this.line.add(owner);
      this.startNext();
      this.forgetIfIdle(owner);
    };
  }

  private wait(owner: Owner, waitMs: number | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const start = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const giveUp = (): void => {
        owner.waiting.delete(start);
        this.forgetIfIdle(owner);
        reject(Object.assign(new Error(`No turn came in ${waitMs} ms.`), { code: 'ETIMEDOUT' }));
      };
      const timer = waitMs === undefined ? undefined : setTimeout(giveUp, waitMs);
      owner.waiting.add(start);
      this.line.add(owner);
    });
  }

  private startNext(): void {
    for (const owner of this.line) {
      const [start] = owner.waiting;
      if (!start || !this.hasRoomFor(owner)) continue;
      owner.waiting.delete(start);
      this.line.delete(owner);
      if (owner.waiting.size > 0) this.line.add(owner);
      this.count(owner, 1);
      return start();
    }
  }

  private hasRoomFor(owner: Owner): boolean {
    return this.running < this.size && owner.running < this.perOwner;
  }

  private count(owner: Owner, change: number): void {
    this.running += change;
    owner.running += change;
  }

  private forgetIfIdle(owner: Owner): void {
    if (owner.waiting.size > 0) return;
    this.line.delete(owner);
    if (owner.running === 0) this.owners.delete(owner.name);
  }
}
