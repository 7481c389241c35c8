import { Anchor, Group, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { Search } from 'lucide-react';
import { useState } from 'react';
import { Link } from 'react-router';
import { api, Dim, GuildIcon, humanize, PagedTable, PageHeader, SMALL, Status, Time } from '../kit';
import { GrantSeat } from './grant-seat';

export default function Servers() {
  const [search, setSearch] = useState('');
  const [query] = useDebouncedValue(search.trim() || undefined, 200);
  return (
    <>
      <PageHeader title="All servers" description="Every server that has added the bot." />
      <TextInput
        type="search"
        aria-label="Search servers"
        placeholder="Search by name or id"
        leftSection={<Search size={16} />}
        maw={360}
        maxLength={100}
        value={search}
        onChange={({ currentTarget }) => setSearch(currentTarget.value)}
      />
      <PagedTable
        label="Servers"
        queryKey={[query]}
        fetch={(page) => api.listGuilds({ ...page, query })}
        empty="No server matches"
        columns={[
          {
            header: 'Server',
            cell: (guild) => (
              <Group gap="xs" wrap="nowrap">
                <GuildIcon guild={guild} size={26} />
                <Anchor component={Link} to={`/servers/${guild.id}`} inherit c="inherit">
                  {guild.name}
                </Anchor>
              </Group>
            ),
          },
          { header: 'Id', wideOnly: true, cell: ({ id }) => <Dim>{id}</Dim> },
          {
            header: 'Tier',
            cell: ({ tier, left_at }) =>
              left_at ? (
                <Status tone="warn">Bot removed</Status>
              ) : (
                <Status>{humanize(tier)}</Status>
              ),
          },
          { header: 'Added', wideOnly: true, cell: ({ joined_at }) => <Time at={joined_at} /> },
          { cell: ({ id }) => <GrantSeat guildId={id} button={SMALL} /> },
        ]}
      />
    </>
  );
}
