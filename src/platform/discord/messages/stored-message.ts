import { z } from 'zod';
import type { Message } from '../views/message.js';

/** A message as JSON, for the outbox. */
export type StoredMessage = Omit<Message, 'files'> & { files: { name: string; base64: string }[] };

export const storedMessage = z.custom<StoredMessage>(
  (value) => typeof value === 'object' && value !== null,
);

export function toStored({ files = [], ...message }: Message): StoredMessage {
  return {
    ...message,
    files: files.map(({ name, data }) => ({ name, base64: data.toString('base64') })),
  };
}

export function fromStored({ files, ...message }: StoredMessage): Message {
  return {
    ...message,
    files: files.map(({ name, base64 }) => ({ name, data: Buffer.from(base64, 'base64') })),
  };
}
