interface Plan {
  readonly id: string;
  readonly title: string;
  currency: string;
  plan_type: 'renewal' | 'one_time';
  visibility: 'visible' | 'hidden' | 'archived' | 'quick_link';
  /** In days. */
  billing_period: number | null;
  /** Both prices are in whole units, such as dollars. */
  initial_price: number;
  renewal_price: number;
}

function plan(title: string, renewal_price: number, billing_period: number): [string, Plan] {
  const id = `plan_${title.toLowerCase().replace(' ', '_')}`;
  const fixed = { currency: 'usd', plan_type: 'renewal', visibility: 'visible' } as const;
  return [id, { id, title, ...fixed, billing_period, initial_price: 0, renewal_price }];
}

export function newPlans(): Map<string, Plan> {
  return new Map([
    plan('Starter', 5, 30),
    plan('Pro', 15, 30),
    plan('Enterprise', 40, 30),
    plan('Pro yearly', 149.9, 365),
  ]);
}
