import {
  card,
  escapeText,
  failure,
  type Message,
  type Refusal,
  truncate,
  userMention,
} from '../../../../platform/index.js';
import { formatPosition } from '../position.js';
import type { Result } from '../sound/run-task.js';
import type { Progress } from '../sound/ffmpeg-session.js';

const BAR_LENGTH = 12;

const titleOf = (name: string): string => `Audio: ${name}`;

export function queuedView(name: string, ahead: number): Message {
  const description =
    ahead === 0 ? 'Starting…' : `Waiting, with ${ahead} ahead of it in this server.`;
  return card({ title: titleOf(name), description });
}

export function progressView(name: string, { step, done }: Progress): Message {
  const bar = '▰'.repeat(Math.round(done * BAR_LENGTH)).padEnd(BAR_LENGTH, '▱');
  return card({ title: titleOf(name), description: `${step}\n${bar} ${Math.round(done * 100)}%` });
}

export function resultView(
  { name, files }: { name: string; files: readonly { filename: string }[] },
  result: Result,
): Message {
  const title = titleOf(name);
  const original = files[0]?.filename ?? '';
  if (result.kind === 'facts') {
    const fields = Object.entries(result.facts).map(([label, value]) => ({
      name: label,
      value: escapeText(truncate(value, 200)),
      inline: true,
    }));
    return card({ title, description: escapeText(original), fields });
  }

  const stem = original
    .replace(/\.[^.]*$/, '')
    .replace(/[^\w-]+/g, '_')
    .slice(0, 60);
  const filename = `${stem}-${name}.${result.kind === 'picture' ? 'png' : result.format}`;
  const shown =
    result.kind === 'picture'
      ? { image: { url: `attachment://${filename}` } }
      : {
          description: [
            `Done. It is ${formatPosition(result.seconds)} long.`,
            ...result.notes,
          ].join('\n'),
        };
  return {
    ...card({ tone: 'success', title, ...shown }),
    files: [{ name: filename, data: result.data }],
  };
}

export function refusalView({ type, message }: Refusal): Message {
  return failure(type.title, escapeText(message));
}

export function brokenView(reference: string): Message {
  return failure(
    'Something went wrong',
    `The error was logged under the reference \`${reference}\`.`,
  );
}

/** For the channel, once the private reply can no longer be reached. */
export function missedView(name: string, userId: string): Message {
  return {
    content: `${userMention(userId)}, your \`/audio ${name}\` could not be answered in time. Please run it again.`,
    mentions: { users: [userId] },
  };
}
