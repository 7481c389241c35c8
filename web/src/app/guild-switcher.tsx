import { Group, Menu, Text, UnstyledButton, VisuallyHidden } from '@mantine/core';
import { ChevronsUpDown } from 'lucide-react';
import { Link } from 'react-router';
import { GuildIcon, useApi, useGuildId } from '../kit';

export function GuildSwitcher({ onGo }: { onGo?: () => void }) {
  const { data: current } = useApi('getGuild', useGuildId());
  const others = useApi('listOwnGuilds').data?.data.filter(
    ({ id, tier }) => tier && id !== current?.id,
  );

  return (
    <Menu width="target">
      <Menu.Target>
        <UnstyledButton className="panel" p={8}>
          <VisuallyHidden>Switch server:</VisuallyHidden>
          <Group gap={10} wrap="nowrap" h={28}>
            {current && <GuildIcon guild={current} size={28} />}
            <Text size="sm" fw={600} truncate flex={1}>
              {current?.name ?? 'Pick a server'}
            </Text>
            <ChevronsUpDown size={15} />
          </Group>
        </UnstyledButton>
      </Menu.Target>
      <Menu.Dropdown mah="60dvh" style={{ overflowY: 'auto' }}>
        {others?.map((guild) => (
          <Menu.Item
            key={guild.id}
            component={Link}
            to={`/servers/${guild.id}`}
            leftSection={<GuildIcon guild={guild} size={22} />}
            onClick={onGo}
          >
            {guild.name}
          </Menu.Item>
        ))}
        <Menu.Item component={Link} to="/servers" onClick={onGo}>
          All your servers
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}
