import { Injectable } from '@nestjs/common';
import { inTransaction, type SystemContext } from '../../../platform/index.js';
import { type Cause, ISSUER, LedgerService, move } from '../../core/ledger/index.js';
import { AdAccountsService } from '../accounts/ad-accounts.service.js';
import { notEnoughCredit } from '../ads.errors.js';
import { LiveAdsService } from '../targeting/live-ads.service.js';
import { accountOf, AdLedgerService, inBook } from './ad-ledger.service.js';
import { formatDollars } from './micros.js';

/** Puts credit into advertisers' accounts, and takes it back. */
@Injectable()
export class AdCreditsService {
  constructor(
    private readonly accounts: AdAccountsService,
    private readonly ledger: LedgerService,
    private readonly adLedger: AdLedgerService,
    private readonly liveAds: LiveAdsService,
  ) {}

  grant(ctx: SystemContext, advertiserId: string, amount: number, reason?: string) {
    return inTransaction(ctx, async (tx) => {
      await this.accounts.advertiser(tx, advertiserId);
      const cause = { key: tx.cause, kind: 'credit_grant', reason };
      const postingId = await this.add(tx, advertiserId, amount, cause);
      return { postingId, balance: await this.adLedger.balance(tx, 'advertiser', advertiserId) };
    });
  }

  /** Lowers credit that has not been spent. It moves no money at Stripe. */
  correct(ctx: SystemContext, advertiserId: string, amount: number, reason: string) {
    return inTransaction(ctx, async (tx) => {
      await this.accounts.advertiser(tx, advertiserId);
      const [locked = 0n] = await this.ledger.lock(inBook(tx), [
        accountOf('advertiser', advertiserId),
      ]);
      const balance = Number(locked);
      if (amount > balance) {
        throw notEnoughCredit(
          `This takes ${formatDollars(amount)}, and the advertiser's credit is ${formatDollars(balance)}.`,
        );
      }
      const cause = { key: tx.cause, kind: 'credit_correction', reason };
      const postingId = await this.add(tx, advertiserId, -amount, cause);
      return { postingId, balance: balance - amount };
    });
  }

  /** A negative amount takes credit, but never more than there is. */
  async add(tx: SystemContext, advertiserId: string, amount: number, cause: Cause) {
    const legs = move(ISSUER, accountOf('advertiser', advertiserId), BigInt(amount));
    const { id } = await this.ledger.post(inBook(tx), cause, legs);
    await this.liveAds.changed(tx, [advertiserId]);
    return id;
  }

  /** Credit that was spent leaves a debt, and nothing runs until it is made up. */
  async takeBack(tx: SystemContext, advertiserId: string, postingId: string, reason: string) {
    await this.ledger.reverse(inBook(tx), postingId, { kind: 'credit_reversal', reason });
    await this.liveAds.changed(tx, [advertiserId]);
  }
}
