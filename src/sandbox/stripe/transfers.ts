import type Stripe from 'stripe';
import { z } from 'zod';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { type Call, metadataParam, pageOf, StripeFault } from './api.js';
import type { ConnectedAccounts } from './connected-accounts.js';

type Transfer = Pick<
  Stripe.Transfer,
  | 'id'
  | 'object'
  | 'amount'
  | 'amount_reversed'
  | 'created'
  | 'currency'
  | 'destination'
  | 'metadata'
  | 'reversed'
  | 'transfer_group'
>;

/** What a balance without a limit is shown as, in cents. */
const PLENTY = 1_000_000;

const transferParams = z.object({
  amount: z.coerce.number().int().min(1),
  currency: z.literal('usd'),
  destination: z.string(),
  transfer_group: z.string().optional(),
  metadata: metadataParam,
});

/** Connect transfers. One has no status: it is made, or the call fails. */
export class Transfers {
  /** The platform's available balance, in cents. */
  available = Infinity;
  /** Accounts that have withdrawn the platform's access. */
  readonly revoked = new Set<string>();
  private readonly made: Transfer[] = [];

  constructor(
    private readonly account: Account,
    private readonly connected: ConnectedAccounts,
  ) {
    account.api.on('GET /v1/balance', () => ({
      object: 'balance',
      available: [{ currency: 'usd', amount: Math.min(this.available, PLENTY) }],
      pending: [],
    }));
    account.api.on('POST /v1/transfers', (call) => this.create(call));
    account.api.on('GET /v1/transfers', (call) => {
      const group = call.params.transfer_group;
      return pageOf(
        this.made.filter((transfer) => !group || transfer.transfer_group === group),
        call,
      );
    });
  }

  /** Returns the id of a new connected account that may receive transfers. */
  connect(): string {
    return this.connected.add('verified');
  }

  /** The operator takes a transfer back: all that is left of it, unless given an amount. */
  reverse(transfer: Transfer, amount = transfer.amount - transfer.amount_reversed): void {
    transfer.amount_reversed += amount;
    transfer.reversed = transfer.amount_reversed === transfer.amount;
    this.available += amount;
    this.account.emit('transfer.reversed', transfer);
  }

  to(destination: string): Transfer[] {
    return this.made.filter((transfer) => transfer.destination === destination);
  }

  private create({ params }: Call): Transfer {
    const { transfer_group = null, ...given } = transferParams.parse(params);
    const stage = this.connected.stages.get(given.destination);
    if (!stage) {
      throw new StripeFault(400, 'resource_missing', `No such destination: '${given.destination}'`);
    }
    if (this.revoked.has(given.destination)) {
      throw new StripeFault(403, 'account_invalid', 'The key has no access to this account.');
    }
    if (stage !== 'verified') {
      const message = 'The account cannot receive transfers.';
      throw new StripeFault(400, 'insufficient_capabilities_for_transfer', message);
    }
    if (given.amount > this.available) {
      throw new StripeFault(400, 'balance_insufficient', 'The available balance is too low.');
    }
    const transfer: Transfer = {
      ...given,
      id: randomId('tr'),
      object: 'transfer',
      amount_reversed: 0,
      created: this.account.now(),
      reversed: false,
      transfer_group,
    };
    this.available -= transfer.amount;
    this.made.push(transfer);
    this.account.emit('transfer.created', transfer);
    return transfer;
  }
}
