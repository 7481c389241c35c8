import { Button, Group, NativeSelect, Stack, Text, Title } from '@mantine/core';
import { Hash, Volume2 } from 'lucide-react';
import { UserAvatar } from '../kit';
import { type ChannelView, useTable } from './client';

const VOICE_TYPES = [2, 13];

function VoiceRoom({ room }: { room: ChannelView }) {
  const { view, act } = useTable();
  const inside = view.members.filter(({ voiceChannelId }) => voiceChannelId === room.id);
  const isInside = inside.some(({ id }) => id === view.userId);
  const verb = isInside ? 'Leave' : 'Join';
  return (
    <div>
      <Group gap={8} px={10} py={4} wrap="nowrap" fz="sm">
        <Volume2 size={16} />
        <Text inherit truncate flex={1}>
          {room.name}
        </Text>
        <Button
          size="compact-xs"
          variant="default"
          aria-label={`${verb} ${room.name}`}
          onClick={() => void act({ type: 'voice', channelId: isInside ? null : room.id })}
        >
          {verb}
        </Button>
      </Group>
      {inside.map(({ id, name }) => (
        <Group key={id} gap={6} pl={34} py={2} wrap="nowrap" visibleFrom="sm">
          <UserAvatar id={id} name={name} avatar={null} size={18} />
          <Text size="xs" c="dimmed" truncate>
            {name}
          </Text>
        </Group>
      ))}
    </div>
  );
}

export function Sidebar() {
  const { view, move } = useTable();
  const visible = view.channels.filter(({ isVisible }) => isVisible);
  const people = view.members.filter(({ isBot }) => !isBot);
  return (
    <aside className="pg-sidebar" aria-label="Server">
      <Stack gap={2} visibleFrom="sm">
        <Title order={1} fz="lg">
          Playground
        </Title>
        <Text size="xs" c="dimmed">
          Discord is simulated. The bot is the real one.
        </Text>
      </Stack>
      <div className="pg-seat">
        <NativeSelect
          label="Server"
          size="xs"
          value={view.guildId}
          data={view.guilds.map(({ id, name }) => ({ value: id, label: name }))}
          onChange={({ currentTarget }) => move({ guildId: currentTarget.value })}
        />
        <NativeSelect
          label="You are"
          size="xs"
          value={view.userId}
          data={people.map(({ id, name, note }) => ({
            value: id,
            label: note ? `${name} (${note})` : name,
          }))}
          onChange={({ currentTarget }) => move({ userId: currentTarget.value })}
        />
      </div>
      <nav className="pg-channels" aria-label="Channels">
        {visible
          .filter(({ type }) => !VOICE_TYPES.includes(type))
          .map(({ id, name }) => (
            <button
              key={id}
              type="button"
              className="pg-channel"
              aria-current={id === view.channelId}
              onClick={() => move({ channelId: id })}
            >
              <Hash size={16} />
              {name}
            </button>
          ))}
        {visible
          .filter(({ type }) => VOICE_TYPES.includes(type))
          .map((room) => (
            <VoiceRoom key={room.id} room={room} />
          ))}
      </nav>
    </aside>
  );
}
