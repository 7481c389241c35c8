import { Text } from '@mantine/core';
import { formatTime } from '../kit';
import { type MessageView, useTable } from './client';

export function Poll({ message: { id: messageId, poll } }: { message: MessageView }) {
  const { act, view } = useTable();
  if (!poll) return null;
  const total = poll.answers.reduce((sum, { count }) => sum + count, 0);
  const isOver = poll.expiry <= view.now;
  return (
    <div className="pg-poll" role="group" aria-label={poll.question}>
      <Text fw={600}>{poll.question}</Text>
      {poll.answers.map(({ id: answerId, text, count, isOwn }) => (
        <button
          key={answerId}
          type="button"
          className="pg-reaction"
          aria-pressed={isOwn}
          disabled={isOver}
          onClick={() => void act({ type: 'vote', messageId, answerId })}
        >
          <span>{text}</span>
          <span>
            {count} · {Math.round((100 * count) / Math.max(1, total))}%
          </span>
        </button>
      ))}
      <Text size="xs" c="dimmed">
        {poll.isMultiple ? 'Pick any' : 'Pick one'} · {isOver ? 'Ended' : 'Ends'}{' '}
        {formatTime(poll.expiry)}
      </Text>
    </div>
  );
}
