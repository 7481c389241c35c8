import { createHmac, randomBytes, randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  defineRefusal,
  FairSlots,
  inTransaction,
  MINUTE,
  SECOND,
  SecretBoxService,
  type SystemContext,
} from '../../../platform/index.js';
import { lockMeters, metersUpdate } from '../serving/meter.store.js';
import { type Denial, tooFast } from '../serving/outcomes.js';
import { Challenge, Strikes } from './captcha.entities.js';
import { drawCaptcha } from './picture.js';

export const CAPTCHA_SECONDS = 60;
export const CODE_LENGTH = 6;

const captchaLocked = defineRefusal('captcha_locked', 'rate_limited', 'Too many wrong answers');

/** Without the characters that are taken for one another, such as O and 0 or S and 5. */
const ALPHABET = 'ACEFHKMNPRTUWXY34679';
const STRIKES_ALLOWED = 3;
const LOCK_MS = 10 * MINUTE;

interface Solver {
  readonly publisherId: string;
  readonly userId: string;
}

@Injectable()
export class CaptchasService {
  private readonly key: Buffer;
  /** A publisher's calls wait for each other's locks, so they wait here, without a connection. */
  private readonly checks = new FairSlots(Infinity, 2);
  private readonly starts = new FairSlots(2, 1);

  constructor(
    private readonly clock: Clock,
    box: SecretBoxService,
  ) {
    this.key = box.deriveKey('ads.captcha');
  }

  newCode(): string {
    return Array.from({ length: CODE_LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  }

  start(ctx: SystemContext, solver: Solver, botId: string) {
    return this.starts.run(solver.publisherId, () => this.make(ctx, solver, botId));
  }

  private async make(ctx: SystemContext, solver: Solver, botId: string) {
    await this.meter(ctx, solver, botId);
    await this.checkNotLocked(ctx, solver);
    const code = this.newCode();
    const token = randomBytes(24).toString('hex');
    const picture = await drawCaptcha(code);
    await ctx.db.em.insert(Challenge, {
      ...solver,
      token,
      answerHash: this.hashOf(token, code),
      isUsed: false,
      expiresAt: this.clock.after(CAPTCHA_SECONDS * SECOND),
    });
    return { token, code, picture };
  }

  /** Uses the challenge up if the answer is right. A wrong answer leaves it for another try. */
  async check(
    ctx: SystemContext,
    solver: Solver,
    token: string | undefined,
    answer: string | undefined,
  ): Promise<Denial | undefined> {
    if (!token || !answer) {
      await this.checkNotLocked(ctx, solver);
      return { denied: 'captcha_required' };
    }
    const judge = async (tx: SystemContext): Promise<Denial | undefined> => {
      // One answer at a time for each user, so that guesses sent together still get three tries.
      const name = `ads.captcha ${solver.publisherId} ${solver.userId}`;
      await tx.db.run(sql`select pg_advisory_xact_lock(hashtextextended(${name}, 0))`);
      const strikes = await this.checkNotLocked(tx, solver);

      const challenge = await tx.db.em.findOne(Challenge, { ...solver, token });
      if (challenge?.isUsed) return { denied: 'captcha_already_used' };
      if (!challenge || challenge.expiresAt <= this.clock.now())
        return { denied: 'captcha_expired' };

      await tx.db.em.nativeDelete(Strikes, solver);
      if (this.hashOf(token, answer) !== challenge.answerHash) {
        const expiresAt = this.clock.after(LOCK_MS);
        await tx.db.em.insert(Strikes, { ...solver, count: strikes + 1, expiresAt });
        return { denied: 'captcha_failed' };
      }
      await tx.db.em.nativeUpdate(Challenge, { token }, { isUsed: true });
      return undefined;
    };
    return this.checks.run(solver.publisherId, () => inTransaction(ctx, judge));
  }

  /** Returns the strikes so far. */
  private async checkNotLocked({ db }: SystemContext, solver: Solver): Promise<number> {
    const strikes = await db.em.findOne(Strikes, {
      ...solver,
      expiresAt: { $gt: this.clock.now() },
    });
    if (strikes && strikes.count >= STRIKES_ALLOWED) {
      const until = strikes.expiresAt.toISOString();
      throw captchaLocked(`This user may try again at ${until}.`, { lockout_until_utc: until });
    }
    return strikes?.count ?? 0;
  }

  private meter(ctx: SystemContext, { publisherId }: Solver, botId: string): Promise<void> {
    return inTransaction(ctx, async ({ db }) => {
      const { meters } = await lockMeters(db, [publisherId], this.clock);
      const meter = meters.get(publisherId);
      if (meter && meter.count('challenges', botId) > 1) throw tooFast(meter.retryAfterSeconds);
      await db.run(metersUpdate(meters));
    });
  }

  private hashOf(token: string, answer: string): string {
    const typed = answer.normalize('NFKC').replace(/\s/g, '').toUpperCase();
    return createHmac('sha256', this.key).update(`${token} ${typed}`).digest('hex');
  }
}
