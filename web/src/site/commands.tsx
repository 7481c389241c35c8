import type { Command } from '@galvan/sdk';
import { Box, Container, Group, Stack, Text, TextInput } from '@mantine/core';
import { Search } from 'lucide-react';
import { useState } from 'react';
import { Empty, humanize, Loaded, PageHeader, Section, Status, useApi } from '../kit';
import './commands.css';

function matches({ name, description, aliases }: Command, search: string): boolean {
  return [name, description, ...aliases]
    .join(' ')
    .toLowerCase()
    .includes(search.trim().toLowerCase().replace(/^\//, ''));
}

/** The modules that members use most come first. */
function forMembers(commands: Command[]): number {
  return commands.filter(({ access }) => access === 'member').length;
}

function Entry({ command: { name, description, access, tier, options } }: { command: Command }) {
  return (
    <details className="command">
      <summary>
        <code>/{name}</code>
        <span>{description}</span>
        <Group component="span" gap={4} wrap="nowrap">
          {access !== 'member' && <Status>{humanize(access)}s</Status>}
          {(tier === 'pro' || tier === 'enterprise') && (
            <Status tone="warn">{humanize(tier)}</Status>
          )}
        </Group>
      </summary>
      <Box px="md" pb="sm" fz="sm" c="dimmed">
        {options.length === 0 && 'It takes no options.'}
        {options.map((option) => (
          <div key={option.name}>
            <Text span inherit ff="monospace" c="var(--mantine-color-text)">
              {option.name}
            </Text>
            {option.required ? ' ' : ' (optional) '}
            {option.description}
          </div>
        ))}
      </Box>
    </details>
  );
}

export default function Commands() {
  const [search, setSearch] = useState('');
  const modules = useApi('listModules').data?.data;
  return (
    <Container size="md" py="xl">
      <Stack gap="xl">
        <PageHeader
          title="Commands"
          description="Everything that the bot answers to. Open one for its options."
          actions={
            <TextInput
              type="search"
              aria-label="Find a command"
              placeholder="Find a command"
              leftSection={<Search size={16} />}
              value={search}
              onChange={(event) => setSearch(event.currentTarget.value)}
            />
          }
        />
        <Loaded query={useApi('listCommands')}>
          {({ data }) => {
            const groups = Map.groupBy(
              data.filter((command) => matches(command, search)),
              ({ module }) => module,
            );
            if (groups.size === 0) return <Empty title="No command matches" />;
            return [...groups]
              .sort(([, a], [, b]) => forMembers(b) - forMembers(a))
              .map(([id, commands]) => {
                const { title = humanize(id), description } =
                  modules?.find((module) => module.id === id) ?? {};
                return (
                  <Section key={id} title={title} description={description}>
                    <div className="panel">
                      {commands.map((command) => (
                        <Entry key={command.name} command={command} />
                      ))}
                    </div>
                  </Section>
                );
              });
          }}
        </Loaded>
      </Stack>
    </Container>
  );
}
