import { ActionIcon, Group, Menu, Text } from '@mantine/core';
import { Eye, MessagesSquare, SmilePlus } from 'lucide-react';
import { DiscordMessage } from '../discord';
import { Empty, formatTime, Status, UserAvatar } from '../kit';
import { isInInbox, type MessageView, useTable } from './client';
import { Control } from './control';
import { Poll } from './poll';

const EMOJI = ['👍', '🎉', '❤️', '😂', '⚡'];

function Reactions({ message: { id: messageId, reactions } }: { message: MessageView }) {
  const { act } = useTable();
  return reactions.map(({ emoji, count, isOwn }) => (
    <button
      key={emoji}
      type="button"
      className="pg-reaction"
      aria-pressed={isOwn}
      onClick={() => void act({ type: 'react', messageId, emoji })}
    >
      {emoji} {count}
    </button>
  ));
}

function ReactionMenu({ messageId }: { messageId: string }) {
  const { act } = useTable();
  return (
    <Menu position="left">
      <Menu.Target>
        <ActionIcon className="pg-hover" variant="default" size="sm" aria-label="React">
          <SmilePlus size={14} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown display="flex">
        {EMOJI.map((emoji) => (
          <Menu.Item key={emoji} onClick={() => void act({ type: 'react', messageId, emoji })}>
            {emoji}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

function Message({ message }: { message: MessageView }) {
  const { id, author, answers, isPrivate } = message;
  const isDirect = isInInbox(useTable().view);
  const isThinking =
    !message.content && !message.poll && message.embeds.length + message.attachments.length === 0;
  return (
    <article className="pg-message" data-private={isPrivate || undefined}>
      <UserAvatar id={author.id} name={author.name} avatar={null} size={36} />
      <div className="pg-body">
        {answers && (
          <Text size="xs" c="dimmed">
            {answers}
          </Text>
        )}
        <Group gap={6}>
          <Text size="sm" fw={600}>
            {author.name}
          </Text>
          {author.isBot && <Status tone="info">App</Status>}
          <Text size="xs" c="dimmed" flex={1}>
            {formatTime(message.timestamp)}
          </Text>
          {!isPrivate && !isDirect && <ReactionMenu messageId={id} />}
        </Group>
        <DiscordMessage
          message={isThinking && author.isBot ? { ...message, content: '*Thinking…*' } : message}
          renderControl={(control) => <Control control={control} messageId={id} />}
        />
        <Poll message={message} />
        <Group gap={4} c="dimmed" fz="xs" mt={2}>
          <Reactions message={message} />
          {isPrivate && (
            <>
              <Eye size={13} /> Only you can see this
            </>
          )}
        </Group>
      </div>
    </article>
  );
}

export function Messages() {
  const { messages, channelId } = useTable().view;
  return (
    // The box is laid out from its end, which keeps the newest message in view.
    <div key={channelId} className="pg-messages" role="log" aria-label="Messages" tabIndex={0}>
      <div>
        {messages.length === 0 && (
          <Empty icon={MessagesSquare} title="Nothing here yet">
            Write to earn voltage, or type / for the commands. Then end the week, and see who is
            paid.
          </Empty>
        )}
        {messages.map((message) => (
          <Message key={message.id} message={message} />
        ))}
      </div>
    </div>
  );
}
