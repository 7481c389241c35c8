import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { pageOf } from './api.js';
import type { Charge } from './payments.js';

interface Warning {
  readonly id: string;
  readonly charge: Charge;
  readonly created: number;
}

/** A card's issuer reports a charge as fraud. No money moves, and the warning is never closed. */
export class FraudWarnings {
  private readonly warnings: Warning[] = [];

  constructor(private readonly account: Account) {
    account.api.on('GET /v1/radar/early_fraud_warnings', (call) => {
      const wanted = call.params.payment_intent;
      const all = this.warnings.map(present);
      return pageOf(
        all.filter((warning) => !wanted || warning.payment_intent === wanted),
        call,
      );
    });
  }

  warn(charge: Charge): void {
    const warning = { id: randomId('issfr'), charge, created: this.account.now() };
    this.warnings.push(warning);
    this.account.emit('radar.early_fraud_warning.created', present(warning));
  }
}

function present({ id, charge, created }: Warning) {
  return {
    id,
    object: 'radar.early_fraud_warning',
    actionable: !charge.disputed && !charge.refunded,
    charge: charge.id,
    created,
    fraud_type: 'made_with_stolen_card',
    payment_intent: charge.payment_intent,
  };
}
