import { Button, Group, Menu, Text } from '@mantine/core';
import { ChevronDown, FastForward, Hash } from 'lucide-react';
import { useState } from 'react';
import { formatTime } from '../kit';
import { useTable } from './client';

const STEPS = [
  ['minute', 'A minute'],
  ['hour', 'An hour'],
  ['day', 'A day'],
] as const;

export function ChatBar() {
  const { view, act } = useTable();
  const [isJumping, setJumping] = useState(false);

  function jump(to: (typeof STEPS)[number][0] | 'cycle_end') {
    setJumping(true);
    void act({ type: 'jump', to }).finally(() => setJumping(false));
  }

  return (
    <Group className="pg-bar" gap="xs" wrap="nowrap">
      <Group gap={6} wrap="nowrap" miw={0} flex={1}>
        <Hash size={17} />
        <Text fw={600} truncate>
          {view.channels.find(({ id }) => id === view.channelId)?.name}
        </Text>
      </Group>
      <Text size="xs" c="dimmed" visibleFrom="md" className="figure">
        {formatTime(view.now)}
      </Text>
      <Menu position="bottom-end">
        <Menu.Target>
          <Button variant="default" size="xs" rightSection={<ChevronDown size={14} />}>
            Skip
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          {STEPS.map(([to, label]) => (
            <Menu.Item key={to} onClick={() => jump(to)}>
              {label}
            </Menu.Item>
          ))}
        </Menu.Dropdown>
      </Menu>
      <Button
        size="xs"
        leftSection={<FastForward size={14} />}
        loading={isJumping}
        onClick={() => jump('cycle_end')}
      >
        End the week
      </Button>
    </Group>
  );
}
