import type { PublicLeaderboard, PublicPlace } from '@galvan/sdk';
import { Anchor, Container, Group, Stack, Text, Title } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { Trophy } from 'lucide-react';
import { Link } from 'react-router';
import { SchemeSwitch } from '../app/header-parts';
import { Rank } from '../guild/engagement/boards/rank';
import {
  apiQuery,
  codeOf,
  type Column,
  DataTable,
  Empty,
  formatCount,
  GuildIcon,
  Loaded,
  PageTabs,
  useParam,
  UserAvatar,
} from '../kit';
import { PolicyLinks } from '../app/policy-links';

const LEVEL: Column<PublicPlace> = { header: 'Level', numeric: true, cell: ({ level }) => level };

function Places({ places, measure }: { places: PublicPlace[]; measure: 'Voltage' | 'XP' }) {
  return (
    <DataTable
      label={measure}
      rows={places}
      empty="Nobody is on the board yet"
      columns={[
        { header: 'Rank', width: 56, cell: ({ rank }) => <Rank rank={rank} /> },
        {
          header: 'Member',
          cell: ({ user_id, display_name, avatar }) => (
            <Group gap={10} wrap="nowrap">
              <UserAvatar id={user_id} name={display_name ?? ''} avatar={avatar} size={30} />
              <Text size="sm" fw={500} truncate maw="32vw">
                {display_name ?? 'A member'}
              </Text>
            </Group>
          ),
        },
        ...(measure === 'XP' ? [LEVEL] : []),
        { header: measure, numeric: true, cell: ({ score }) => formatCount(score) },
      ]}
    />
  );
}

function Board({ board: { guild, voltage, levels, white_label } }: { board: PublicLeaderboard }) {
  const tabs = {
    ...(voltage && { 'This cycle': <Places places={voltage} measure="Voltage" /> }),
    ...(levels && { Levels: <Places places={levels} measure="XP" /> }),
  };
  return (
    <Stack gap="lg">
      <title>{`${guild.name} leaderboard`}</title>
      <Group wrap="nowrap">
        <GuildIcon guild={guild} size={56} />
        <Stack gap={0} flex={1} miw={0}>
          <Title order={1}>{guild.name}</Title>
          <Text c="dimmed">Leaderboard</Text>
        </Stack>
        <SchemeSwitch />
      </Group>
      {(voltage ?? levels) ? <PageTabs tabs={tabs} /> : <Empty title="Nothing is shown here now" />}
      <Text size="xs" c="dimmed" ta="center">
        To be left off this page, run /privacy in the server.{' '}
        {!white_label && (
          <Anchor inherit component={Link} to="/">
            Made with Galvan
          </Anchor>
        )}
      </Text>
    </Stack>
  );
}

/** It has no frame of the product's, so it suits a white label. */
export default function Leaderboard() {
  const query = useQuery({
    ...apiQuery('getPublicLeaderboard', useParam('leaderboardId')),
    refetchInterval: 15_000,
  });
  const isMissing = ['not_found', 'invalid_request'].includes(codeOf(query.error) ?? '');
  return (
    <Container component="main" size="sm" py="xl">
      {isMissing ? (
        <Empty isPage icon={Trophy} title="This leaderboard is not public">
          <title>Leaderboard</title>
          The server&apos;s admins can switch it on in their settings.
        </Empty>
      ) : (
        <Loaded query={query}>{(board) => <Board board={board} />}</Loaded>
      )}
      <PolicyLinks />
    </Container>
  );
}
