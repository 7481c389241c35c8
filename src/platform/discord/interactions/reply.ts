import type { APIModalInteractionResponseCallbackData } from 'discord-api-types/v10';
import type { Message } from '../views/message.js';

/** A plain message is a new reply. From a component, it is shown to the person alone. */
export type Reply =
  | Message
  | { readonly update: Message }
  | { readonly modal: APIModalInteractionResponseCallbackData };

/** Replaces the message that holds the component. */
export function update(message: Message): Reply {
  return { update: message };
}
