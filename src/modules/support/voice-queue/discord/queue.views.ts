import {
  card,
  type Message,
  quote,
  roleMention,
  timeTag,
  userMention,
  warning,
} from '../../../../platform/index.js';
import type { Place } from '../http/voice-queue.schemas.js';

export function waitingNotice(place: Place, staffRoleIds: readonly string[]): Message {
  const description = `${userMention(place.userId)} is number ${place.position}. \`/queue next\` calls the first in line.${quote(place.topic)}`;
  return {
    content: staffRoleIds.map(roleMention).join(' '),
    embeds: [{ title: 'Someone is waiting in voice', description }],
    mentions: { roles: staffRoleIds },
  };
}

export function timeoutNotice(userId: string): Message {
  return warning(
    'Nobody answered',
    `${userMention(userId)} waited too long and has lost their place.`,
  );
}

export function placeView({ position, expiresAt }: Place): Message {
  return card({
    title: `You are number ${position} in the queue`,
    description: `Stay in voice: you are moved when it is your turn. Your place lapses ${timeTag(expiresAt)}.`,
  });
}

export function queueView(places: readonly Place[], total: number): Message {
  const lines = places.map(
    ({ position, userId, joinedAt, topic }) =>
      `**${position}.** ${userMention(userId)} · joined ${timeTag(joinedAt)}${quote(topic)}`,
  );
  return card({
    title: `Voice queue · ${total} waiting`,
    description: lines.join('\n') || 'Nobody is waiting.',
  });
}
