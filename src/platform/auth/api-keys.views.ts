import type { Suggestion } from '../discord/interactions/command.js';
import { escapeText, timeTag, userMention } from '../discord/views/markup.js';
import { card, type Message, success, warning } from '../discord/views/message.js';
import { truncate } from '../values/text.js';
import type { ApiKey } from './api-key.entities.js';
import type { NewKey } from './api-keys.service.js';

function label({ name, hint }: ApiKey): string {
  return `**${escapeText(name)}** \`…${hint}\``;
}

function details({ scopes, makerId, suspendedAt, lastUsedAt, expiresAt }: ApiKey): string {
  return [
    `\`${truncate(scopes.join(' '), 150)}\``,
    `made by ${makerId ? userMention(makerId) : 'the operator'}`,
    ...(suspendedAt ? ['**suspended**'] : []),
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

const STILL_KNOWN = 'If its maker may still know the secret, replace it with `/apikey rotate`.';

export function keyTakenOver(key: ApiKey): Message {
  return success('Key taken over', `${label(key)} works, under your rank. ${STILL_KNOWN}`);
}

export function suspensionNotice(guildName: string, makerId: string, keys: ApiKey[]): Message {
  const names = keys.slice(0, 10).map(label);
  if (keys.length > names.length) names.push(`and ${keys.length - names.length} more`);
  return warning(
    `API keys suspended in ${escapeText(guildName)}`,
    [
      `${userMention(makerId)} has left, or is no longer an administrator, so the keys that they made have stopped working:`,
      names.join('\n'),
      `To keep one, run \`/apikey takeover\` in the server. ${STILL_KNOWN}`,
    ].join('\n\n'),
  );
}

export function keyChoice({ id, name, hint }: ApiKey): Suggestion {
  return { name: `${truncate(name, 90)} (…${hint})`, value: id };
}
