import { isTransient } from '../../../platform/index.js';

const LARGEST_GROUP = 256;

/** One caller's part of a group. The work replaces the outcome that it came with. */
export interface Ticket<Input, Outcome> {
  readonly input: Input;
  outcome: Outcome;
}

interface Waiting<Input, Outcome> {
  readonly input: Input;
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * Does the work of everyone who asked while the last group was being done, in one go. A busy
 * advertiser's row is then locked and committed once for many charges, and a lone caller waits
 * for nobody.
 */
export class GroupCommit<Input, Outcome> {
  private readonly waiting: Waiting<Input, Outcome>[] = [];
  private isDraining = false;

  constructor(
    private readonly fallback: Outcome,
    private readonly work: (tickets: readonly Ticket<Input, Outcome>[]) => Promise<void>,
  ) {}

  submit(input: Input): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ input, resolve, reject });
      if (!this.isDraining) void this.drain();
    });
  }

  private async drain(): Promise<void> {
    this.isDraining = true;
    while (this.waiting.length > 0) {
      // Lets the requests that have already arrived join in.
      await new Promise(setImmediate);
      const group = this.waiting.splice(0, LARGEST_GROUP);
      try {
        await this.run(group);
      } catch (error) {
        // One caller's fault, or a race lost to another process, must not fail the others.
        for (const member of group) {
          if (isTransient(error)) member.reject(error);
          else await this.run([member]).catch(member.reject);
        }
      }
    }
    this.isDraining = false;
  }

  private async run(group: readonly Waiting<Input, Outcome>[]): Promise<void> {
    const tickets = group.map((member) => ({ ...member, outcome: this.fallback }));
    await this.work(tickets);
    for (const { resolve, outcome } of tickets) resolve(outcome);
  }
}
