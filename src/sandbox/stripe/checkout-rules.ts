import { z } from 'zod';
import { StripeFault } from './api.js';

const switched = z
  .object({ enabled: z.enum(['true', 'false']).transform((given) => given === 'true') })
  .optional();

const ruledParams = z.object({
  customer: z.string().optional(),
  customer_update: z.object({ address: z.string(), name: z.string() }).partial().optional(),
  managed_payments: switched,
  automatic_tax: switched,
  tax_id_collection: switched,
});

/** What an account's own state makes Checkout refuse. */
export class CheckoutRules {
  /** As on some accounts that were made since July 2026. */
  managesPaymentsByDefault = false;
  productsHaveTaxCodes = false;
  readonly deletedCustomers = new Set<string>();

  check(params: Record<string, unknown>): void {
    const given = ruledParams.parse(params);
    const { customer, customer_update: update, automatic_tax, tax_id_collection } = given;
    if (customer && this.deletedCustomers.has(customer)) {
      throw new StripeFault(400, 'resource_missing', `No such customer: '${customer}'`);
    }
    if (given.managed_payments?.enabled ?? this.managesPaymentsByDefault) {
      if (!this.productsHaveTaxCodes) refuse('Managed Payments needs a tax code on the product.');
      if (automatic_tax ?? tax_id_collection) refuse('Managed Payments sees to tax itself.');
    }
    if (update && !customer) refuse('customer_update needs a customer.');
    if (customer && automatic_tax?.enabled && update?.address !== 'auto') {
      refuse('Automatic tax needs an address on the customer, or customer_update[address].');
    }
    if (customer && tax_id_collection?.enabled && update?.name !== 'auto') {
      refuse('Collecting a tax id needs customer_update[name].');
    }
  }
}

function refuse(message: string): never {
  throw new StripeFault(400, 'parameter_invalid', message);
}
