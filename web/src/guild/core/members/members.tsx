import { Group, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { Search } from 'lucide-react';
import { useState } from 'react';
import {
  api,
  Dim,
  MemberLabel,
  PagedTable,
  PageHeader,
  RoleLabel,
  Status,
  useGuildId,
} from '../../../kit';

const ROLES_SHOWN = 4;

export default function Members() {
  const guildId = useGuildId();
  const [search, setSearch] = useState('');
  const [query] = useDebouncedValue(search.trim() || undefined, 200);

  return (
    <>
      <PageHeader
        title="Members"
        description="Open one for their voltage, level, wallet and history."
      />
      <TextInput
        type="search"
        aria-label="Search members"
        placeholder="Search by name or id"
        leftSection={<Search size={16} />}
        maw={360}
        maxLength={100}
        value={search}
        onChange={({ currentTarget }) => setSearch(currentTarget.value)}
      />
      <PagedTable
        label="Members"
        queryKey={[guildId, query]}
        fetch={(page) => api.listMembers(guildId, { ...page, query })}
        empty="Nobody matches"
        columns={[
          { header: 'Member', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
          { header: 'Username', wideOnly: true, cell: ({ username }) => <Dim>{username}</Dim> },
          {
            header: 'Roles',
            cell: ({ role_ids, boosting }) => (
              <Group gap={4}>
                {boosting && <Status tone="info">Boosting</Status>}
                {role_ids.slice(0, ROLES_SHOWN).map((id) => (
                  <Status key={id}>
                    <RoleLabel id={id} />
                  </Status>
                ))}
                {role_ids.length > ROLES_SHOWN && <Dim>+{role_ids.length - ROLES_SHOWN}</Dim>}
              </Group>
            ),
          },
        ]}
      />
    </>
  );
}
