import { LRUCache } from 'lru-cache';

const KEPT_MS = 60_000;
const KEPT_BYTES = 64 * 2 ** 20;
const KEPT_CHANGES = 100_000;

/** Only what Discord announces changes to. A channel, for one, changes with each message. */
const CACHED = /^\/guilds\/\d+(\/roles|\/scheduled-events|\/members\/\d+)?$/;
const SCOPES = /^(\/guilds\/\d+)(\/scheduled-events|\/members\/\d+)?(?=\/|$)/;

/** The scope that holds every other. */
export const EVERYTHING = '/';

/** The parts of the cache that a path lies in, from the widest to the narrowest. */
function scopesOf(path: string): string[] {
  const [narrowest, guild] = SCOPES.exec(path) ?? [];
  return narrowest && guild ? [guild, narrowest] : [];
}

/**
 * Discord's replies, by path. A reply counts only if it was asked for after the last change in its
 * scopes, so one that was on its way during a change is never served.
 */
export class ReadCache {
  private step = 0;
  /** Everything asked for before this step is in doubt. */
  private floor = 0;
  private readonly replies = new LRUCache<string, { body: string; askedAt: number }>({
    ttl: KEPT_MS,
    maxSize: KEPT_BYTES,
    sizeCalculation: ({ body }, path) => body.length + path.length,
  });
  private readonly changes = new LRUCache<string, number>({
    maxSize: KEPT_CHANGES,
    sizeCalculation: () => 1,
    dispose: (changedAt, _scope, reason) => {
      if (reason === 'evict') this.floor = Math.max(this.floor, changedAt);
    },
  });

  covers(path: string): boolean {
    return CACHED.test(path);
  }

  get(path: string): string | undefined {
    const reply = this.replies.get(path);
    const changes = scopesOf(path).map((scope) => this.changes.peek(scope) ?? 0);
    return reply && reply.askedAt > Math.max(this.floor, ...changes) ? reply.body : undefined;
  }

  /** Call it before asking Discord, and give the reply to the function that it returns. */
  expect(path: string): (body: string) => void {
    const askedAt = (this.step += 1);
    this.replies.delete(path);
    return (body) => this.replies.set(path, { body, askedAt });
  }

  changed(path: string): void {
    this.step += 1;
    if (path === EVERYTHING) this.floor = this.step;
    const scope = scopesOf(path).at(-1);
    if (scope) this.changes.set(scope, this.step);
  }
}
