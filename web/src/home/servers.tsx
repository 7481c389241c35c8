import type { OwnGuild } from '@galvan/sdk';
import { Anchor, Box, Button, Group, SimpleGrid, Text } from '@mantine/core';
import { ChevronRight, Plus } from 'lucide-react';
import { Link } from 'react-router';
import { OwnSeatNotices } from '../guild/admin/server/seat-notices';
import { Empty, GuildIcon, humanize, Loaded, loginUrl, PageHeader, useApi } from '../kit';

function GuildCard({ guild }: { guild: OwnGuild }) {
  const { id, name, tier } = guild;
  const note = tier === 'none' ? 'No tier' : tier && humanize(tier);
  return (
    <Link
      to={tier ? `/servers/${id}` : `/invite?guild_id=${id}`}
      reloadDocument={!tier}
      className="panel panel-link"
    >
      <Group p="md" wrap="nowrap">
        <GuildIcon guild={guild} size={44} />
        <Box flex={1} miw={0}>
          <Text fw={600} truncate>
            {name}
          </Text>
          <Text size="sm" c="dimmed">
            {note ?? 'Add Galvan'}
          </Text>
        </Box>
        {tier ? <ChevronRight size={18} /> : <Plus size={18} />}
      </Group>
    </Link>
  );
}

export default function Servers() {
  return (
    <>
      <PageHeader
        title="Your servers"
        description="The servers in which you have Manage Server or an admin role."
        actions={
          <Button component="a" href="/invite" variant="default" leftSection={<Plus size={16} />}>
            Add to a server
          </Button>
        }
      />
      <OwnSeatNotices />
      <Loaded query={useApi('listOwnGuilds')}>
        {({ data }) =>
          data.length === 0 ? (
            <Empty title="You manage no server">
              Ask a server&apos;s owner for Manage Server, or add Galvan to one of your own.
            </Empty>
          ) : (
            <SimpleGrid cols={{ base: 1, xs: 2, lg: 3 }}>
              {data
                .toSorted((a, b) => Number(!a.tier) - Number(!b.tier))
                .map((guild) => (
                  <GuildCard key={guild.id} guild={guild} />
                ))}
            </SimpleGrid>
          )
        }
      </Loaded>
      <Text size="sm" c="dimmed">
        Is one missing?{' '}
        <Anchor inherit href={loginUrl('/servers')}>
          Ask Discord again
        </Anchor>
      </Text>
    </>
  );
}
