import { z } from 'zod';
import {
  type ConfirmationsService,
  defineConfirmation,
  escapeText,
  type Hundredths,
  id,
  type MemberContext,
  type Message,
  pointsText,
  quote,
  toDecimal,
} from '../../../platform/index.js';
import { pointsLabel, type Product } from './products.js';

/** What a confirmation keeps, so that the buyer pays the price that they saw. */
const offerSchema = z.object({ id, price: pointsText });
export type ShownOffer = z.infer<typeof offerSchema>;

/** A confirmation is used up by its first press, so a double click buys one. */
export function defineOffer(name: string) {
  return defineConfirmation({ name, access: 'member', label: 'Buy', payload: offerSchema });
}

export function askToBuy(
  confirmations: ConfirmationsService,
  ctx: MemberContext,
  offer: ReturnType<typeof defineOffer>,
  { product, price }: { product: Product; price: Hundredths },
): Promise<Message> {
  const question = `Buy **${escapeText(product.name)}** for **${pointsLabel(price)}**?`;
  return confirmations.ask(
    ctx,
    offer,
    { id: product.id, price: toDecimal(price) },
    { title: 'Confirm your purchase', description: `${question}${quote(product.description)}` },
  );
}
