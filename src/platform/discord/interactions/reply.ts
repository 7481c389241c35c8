import type { APIModalInteractionResponseCallbackData } from 'discord-api-types/v10';
import type { Warning } from '../../tenancy/context.js';
import { escapeText } from '../views/markup.js';
import type { Card, Message } from '../views/message.js';

/** A plain message is a new reply. From a component, it is shown to the person alone. */
export type Reply =
  | Message
  | { readonly update: Message }
  | { readonly modal: APIModalInteractionResponseCallbackData };

/** Replaces the message that holds the component. */
export function update(message: Message): Reply {
  return { update: message };
}

export function withWarningCard(reply: Reply, warnings: readonly Warning[] = []): Reply {
  if (warnings.length === 0 || 'modal' in reply) return reply;
  if ('update' in reply) return update(withCard(reply.update, warnings));
  return withCard(reply, warnings);
}

function withCard(message: Message, warnings: readonly Warning[]): Message {
  const card: Card = {
    tone: 'warning',
    title: 'Saved, but it will not work yet',
    description: warnings.map(({ message, fix }) => escapeText(`${message} ${fix}`)).join('\n'),
  };
  return { ...message, embeds: [...(message.embeds ?? []), card] };
}
