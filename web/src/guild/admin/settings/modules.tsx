import type { ModuleSettings } from '@galvan/sdk';
import { Box, Group, SimpleGrid, Text, TextInput } from '@mantine/core';
import { Search } from 'lucide-react';
import { useState } from 'react';
import { Link } from 'react-router';
import { Empty, humanize, Loaded, PageHeader, Status, useApi, useGuildId } from '../../../kit';
import type { Schema } from './schema';
import { useIsLocked } from './tier';

function mentions(settings: ModuleSettings, words: string): boolean {
  const { properties = {} }: Schema = settings.schema;
  return [settings, ...Object.values(properties)].some(({ title = '', description = '' }) =>
    `${title} ${description}`.toLowerCase().includes(words.trim().toLowerCase()),
  );
}

function ModuleCard({
  settings: { module, title, description, tier, values },
}: {
  settings: ModuleSettings;
}) {
  const isLocked = useIsLocked();
  const isOn = values.enabled !== false;
  return (
    <Box component={Link} to={module} className="panel panel-link" p="md">
      <Group justify="space-between" wrap="nowrap" mb={4}>
        <Text fw={600}>{title}</Text>
        {isLocked(tier) ? (
          <Status tone="warn">Needs {humanize(tier)}</Status>
        ) : (
          'enabled' in values && (
            <Status tone={isOn ? 'good' : 'plain'}>{isOn ? 'On' : 'Off'}</Status>
          )
        )}
      </Group>
      <Text size="sm" c="dimmed">
        {description}
      </Text>
    </Box>
  );
}

export default function Modules() {
  const [search, setSearch] = useState('');
  return (
    <>
      <PageHeader
        title="Settings"
        description="A change applies at once, and goes into the audit trail."
        actions={
          <TextInput
            type="search"
            aria-label="Find a setting"
            placeholder="Find a setting"
            leftSection={<Search size={16} />}
            value={search}
            onChange={(event) => setSearch(event.currentTarget.value)}
          />
        }
      />
      <Loaded query={useApi('listSettings', useGuildId())}>
        {({ data }) => {
          const found = data.filter((settings) => mentions(settings, search));
          if (found.length === 0) return <Empty title="No setting matches" />;
          return (
            <SimpleGrid cols={{ base: 1, xs: 2, lg: 3 }} spacing="sm">
              {found.map((settings) => (
                <ModuleCard key={settings.module} settings={settings} />
              ))}
            </SimpleGrid>
          );
        }}
      </Loaded>
    </>
  );
}
