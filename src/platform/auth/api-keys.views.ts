import type { Suggestion } from '../discord/interactions/command.js';
import { escapeText, timeTag } from '../discord/views/markup.js';
import { card, type Message, success } from '../discord/views/message.js';
import { truncate } from '../values/text.js';
import type { ApiKey } from './api-key.entity.js';
import type { NewKey } from './api-keys.js';

function label({ name, hint }: ApiKey): string {
  return `**${escapeText(name)}** \`…${hint}\``;
}

function details({ scopes, lastUsedAt, expiresAt }: ApiKey): string {
  return [
    `\`${truncate(scopes.join(' '), 150)}\``,
    lastUsedAt ? `last used ${timeTag(lastUsedAt)}` : 'never used',
    ...(expiresAt ? [`expires ${timeTag(expiresAt)}`] : []),
  ].join(' · ');
}

export function newKeyView(title: string, { key, secret }: NewKey): Message {
  return success(
    title,
    `${label(key)}\n${details(key)}\n\`\`\`\n${secret}\n\`\`\`\nCopy it now: it is not shown again.`,
  );
}

export function keyList(keys: readonly ApiKey[]): Message {
  const entries = keys.map((key) => `${label(key)}\n${details(key)}`);
  return card({
    title: 'API keys',
    description: entries.join('\n\n') || 'There is no live key. Make one with `/apikey create`.',
  });
}

export function keyRevoked(key: ApiKey): Message {
  return success('Key revoked', `${label(key)} no longer works.`);
}

export function keyChoice({ id, name, hint }: ApiKey): Suggestion {
  return { name: `${truncate(name, 90)} (…${hint})`, value: id };
}
