import type Stripe from 'stripe';
import { z } from 'zod';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { type Call, metadataParam, pageOf, StripeFault } from './api.js';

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
  private readonly made: Transfer[] = [];
  private readonly connected = new Set<string>();

  constructor(private readonly account: Account) {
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
    const id = randomId('acct');
    this.connected.add(id);
    return id;
  }

  to(destination: string): Transfer[] {
    return this.made.filter((transfer) => transfer.destination === destination);
  }

  private create({ params }: Call): Transfer {
    const { transfer_group = null, ...given } = transferParams.parse(params);
    if (!this.connected.has(given.destination)) {
      throw new StripeFault(400, 'resource_missing', `No such destination: '${given.destination}'`);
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
