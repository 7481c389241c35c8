import { GalvanError } from '@galvan/sdk';
import { Button, Center, Skeleton, Stack, Text, Title } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { Inbox, Lock, type LucideIcon, PowerOff, SearchX, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { messageOf, useGuildId } from './api';
import { humanize } from './format';

interface EmptyProps {
  title: string;
  icon?: LucideIcon;
  action?: ReactNode;
  /** It stands for the whole page, so its title is the page's heading. */
  isPage?: boolean;
  children?: ReactNode;
}

export function Empty({ title, icon: Icon = Inbox, action, isPage, children }: EmptyProps) {
  return (
    <Stack
      className={isPage ? undefined : 'panel'}
      align="center"
      gap={6}
      px="md"
      py={isPage ? 96 : 40}
    >
      <Center w={44} h={44} bdrs="50%" bg="var(--wash)" c="dimmed" mb={4}>
        <Icon size={21} />
      </Center>
      {isPage ? (
        <Title order={1} ta="center">
          {title}
        </Title>
      ) : (
        <Text fw={600} ta="center">
          {title}
        </Text>
      )}
      <Text size="sm" c="dimmed" ta="center" maw={420} mb={action ? 8 : 0}>
        {children}
      </Text>
      {action}
    </Stack>
  );
}

export function Loading({ rows = 4 }: { rows?: number }) {
  return (
    <Stack className="panel" p="lg" role="status" aria-label="Loading" aria-busy>
      {Array.from({ length: rows }, (_, row) => (
        <Skeleton key={row} h={18} w={`${95 - ((row * 17) % 40)}%`} />
      ))}
    </Stack>
  );
}

interface Failed {
  error: unknown;
  refetch: () => unknown;
}

/** Says why a read failed, and offers what mends it: a tier, a switch, or another try. */
export function Failure({ query: { error, refetch } }: { query: Failed }) {
  const guildId = useGuildId();
  const refusal = error instanceof GalvanError ? error : undefined;
  const link = (path: string, label: string) =>
    guildId && (
      <Button component={Link} to={`/servers/${guildId}/${path}`}>
        {label}
      </Button>
    );

  if (refusal?.code === 'tier_required') {
    const tier = humanize(String(refusal.problem?.required_tier));
    return (
      <Empty
        icon={Lock}
        title={`Part of the ${tier} tier`}
        action={link('billing', 'See the tiers')}
      >
        This server does not have it. Whatever was stored here is kept.
      </Empty>
    );
  }
  if (refusal?.code === 'module_disabled') {
    const settings = link(`settings/${String(refusal.problem?.module)}`, 'Open its settings');
    return (
      <Empty icon={PowerOff} title="Switched off" action={settings}>
        {refusal.message}
      </Empty>
    );
  }
  if (refusal?.status === 403 || refusal?.status === 404) {
    const [icon, title] = refusal.status === 403 ? [Lock, 'Not allowed'] : [SearchX, 'Not found'];
    return (
      <Empty icon={icon} title={title}>
        {refusal.message}
      </Empty>
    );
  }
  const retry = (
    <Button variant="default" onClick={() => void refetch()}>
      Try again
    </Button>
  );
  return (
    <div role="alert">
      <Empty icon={TriangleAlert} title="This could not be loaded" action={retry}>
        {messageOf(error)}
      </Empty>
    </div>
  );
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}

/** A refresh that fails on the way leaves what is there; one that is refused takes it away. */
export function isBlocked({ error, data }: { error: unknown; data: unknown }): boolean {
  if (!error) return false;
  return data === undefined || (error instanceof GalvanError && error.status < 429);
}

/** Shows a query's data once it is there, and the right state until then. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>) {
  if (isBlocked(query)) return <Failure query={query} />;
  return query.data === undefined ? <Loading /> : children(query.data);
}
