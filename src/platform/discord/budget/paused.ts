import { RateLimitError } from 'discord.js';

/** A call that Galvan held back itself. It counts as an outage: the same call may go later. */
export class DiscordPaused extends RateLimitError {
  constructor(why: string, waitMs: number) {
    super({
      global: true,
      hash: '',
      limit: 0,
      majorParameter: '',
      method: '',
      retryAfter: waitMs,
      route: 'paused',
      scope: 'global',
      sublimitTimeout: 0,
      timeToReset: waitMs,
      url: '',
    });
    this.message = why;
  }
}
