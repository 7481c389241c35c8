import { Box, Group, SimpleGrid, Stack, Tabs, Text, Title } from '@mantine/core';
import { ChevronLeft, CircleCheck, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useSearchParams } from 'react-router';
import type { Tone } from './values';

interface HeadingProps {
  title: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
}

function Heading({ title, description, actions, order }: HeadingProps & { order: 1 | 2 }) {
  return (
    <Group justify="space-between" align="flex-start" gap="sm">
      <Box flex="1 1 240px" miw={0}>
        <Title order={order}>{title}</Title>
        {description && (
          <Text component="div" c="dimmed" size="sm" mt={2}>
            {description}
          </Text>
        )}
      </Box>
      {actions && <Group gap="xs">{actions}</Group>}
    </Group>
  );
}

/** Every page starts with one. `back` names the page one step up the path. */
export function PageHeader({ back, ...heading }: HeadingProps & { back?: string }) {
  return (
    <div>
      {back && (
        <Text component={Link} to=".." relative="path" size="sm" c="dimmed" display="inline-block">
          <Group component="span" gap={2} ml={-4} mb={4}>
            <ChevronLeft size={15} />
            {back}
          </Group>
        </Text>
      )}
      <Heading order={1} {...heading} />
    </div>
  );
}

/** A titled part of a page. Its content is a table, a `Panel` or several. */
export function Section({ children, ...heading }: HeadingProps & { children: ReactNode }) {
  return (
    <Stack component="section" gap="sm" miw={0}>
      <Heading order={2} {...heading} />
      {children}
    </Stack>
  );
}

export function Panel({ children, ...heading }: Partial<HeadingProps> & { children?: ReactNode }) {
  return (
    <Stack className="panel" p={{ base: 'md', sm: 'lg' }}>
      {heading.title && <Heading order={2} {...heading} title={heading.title} />}
      {children}
    </Stack>
  );
}

export function Stats({ children, columns = 4 }: { children: ReactNode; columns?: number }) {
  return (
    <SimpleGrid cols={{ base: 2, md: columns }} spacing="sm">
      {children}
    </SimpleGrid>
  );
}

export function Stat(props: { label: string; value: ReactNode; hint?: ReactNode }) {
  return (
    <Box className="panel" p="md">
      <Text size="sm" c="dimmed">
        {props.label}
      </Text>
      <Text component="div" fz={{ base: 20, sm: 24 }} fw={650} lts="-0.02em" truncate>
        {props.value ?? '…'}
      </Text>
      {props.hint && (
        <Text component="div" size="xs" c="dimmed">
          {props.hint}
        </Text>
      )}
    </Box>
  );
}

/** Labelled values, one to a line. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }) {
  return (
    <Stack component="dl" gap={8} m={0} fz="sm">
      {Object.entries(facts).map(([label, value]) => (
        <Group key={label} gap="sm" wrap="nowrap" align="flex-start">
          <Box component="dt" c="dimmed" w="38%" maw={200} flex="none">
            {label}
          </Box>
          <Box component="dd" m={0} miw={0} style={{ overflowWrap: 'anywhere' }}>
            {value}
          </Box>
        </Group>
      ))}
    </Stack>
  );
}

export function Note({ tone = 'info', children }: { tone?: Tone; children: ReactNode }) {
  const colour = `var(--${tone === 'plain' ? 'mantine-color-dimmed' : tone})`;
  const Icon = {
    good: CircleCheck,
    warn: TriangleAlert,
    bad: TriangleAlert,
    info: Info,
    plain: Info,
  }[tone];
  return (
    <Group
      role={tone === 'bad' ? 'alert' : undefined}
      gap="xs"
      p="sm"
      bdrs="md"
      wrap="nowrap"
      align="flex-start"
      bg={`color-mix(in srgb, ${colour} 8%, var(--surface))`}
    >
      <Icon size={17} style={{ color: colour, marginTop: 2 }} />
      <Box fz="sm" miw={0} flex={1} style={{ overflowWrap: 'anywhere' }}>
        {children}
      </Box>
    </Group>
  );
}

/** A filter that lives in the address, so that it survives a reload and can be shared. */
export function useSearchParam(name: string): [string | null, (value: string | null) => void] {
  const [params, setParams] = useSearchParams();
  function set(value: string | null) {
    const next = new URLSearchParams(location.search);
    if (value) next.set(name, value);
    else next.delete(name);
    setParams(next, { replace: true });
  }
  return [params.get(name), set];
}

/** Tabs by their labels. Only the open one is rendered. */
export function PageTabs({ tabs }: { tabs: Record<string, ReactNode> }) {
  const [wanted, setTab] = useSearchParam('tab');
  const entries = Object.entries(tabs).map(([label, content]) => ({
    label,
    content,
    value: label.toLowerCase().replaceAll(' ', '-'),
  }));
  const open = entries.find(({ value }) => value === wanted) ?? entries[0];
  return (
    <Tabs value={open?.value} onChange={setTab}>
      <Tabs.List mb="lg">
        {entries.map(({ value, label }) => (
          <Tabs.Tab key={value} value={value} fw={500} px={{ base: 10, xs: 'md' }}>
            {label}
          </Tabs.Tab>
        ))}
      </Tabs.List>
      {entries.map(({ value, content }) => (
        <Tabs.Panel key={value} value={value}>
          {value === open?.value && <Stack gap="lg">{content}</Stack>}
        </Tabs.Panel>
      ))}
    </Tabs>
  );
}
