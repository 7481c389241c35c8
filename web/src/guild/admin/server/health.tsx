import type { EarningObstacle } from '@galvan/sdk';
import { SimpleGrid, Stack, Text } from '@mantine/core';
import { CircleCheck } from 'lucide-react';
import { useState } from 'react';
import {
  api,
  ChannelPicker,
  Empty,
  formatCount,
  Loaded,
  MemberPicker,
  Note,
  PagedTable,
  PageHeader,
  Panel,
  Section,
  Time,
  useApi,
  useGuildId,
} from '../../../kit';

function Problem({ message, fix }: { message: string; fix: string }) {
  return (
    <>
      <Text size="sm">{message}</Text>
      <Text size="sm" c="dimmed">
        {fix}
      </Text>
    </>
  );
}

function Verdict({
  title,
  obstacles,
  fine,
}: {
  title: string;
  obstacles: EarningObstacle[];
  fine: string;
}) {
  return (
    <Note tone={obstacles.length > 0 ? 'warn' : 'good'}>
      <b>{title}: </b>
      {obstacles.map(({ message }) => message).join(' ') || fine}
    </Note>
  );
}

function Earning({ userId, channelId }: { userId: string; channelId: string }) {
  return (
    <Loaded query={useApi('diagnoseMember', useGuildId(), userId, { channel_id: channelId })}>
      {(found) => (
        <>
          <Verdict
            title="Messages"
            obstacles={found.message_obstacles}
            fine={`One would earn ${found.message_voltage} voltage.`}
          />
          <Verdict title="Voice" obstacles={found.voice_obstacles} fine="Their time is earning." />
        </>
      )}
    </Loaded>
  );
}

export default function Health() {
  const guildId = useGuildId();
  const [userId, setUserId] = useState<string | null>(null);
  const [channelId, setChannelId] = useState<string | null>(null);
  return (
    <>
      <PageHeader
        title="Health"
        description="What /diagnose finds: whatever keeps the bot from its work, with the fix."
      />
      <Loaded query={useApi('diagnoseGuild', guildId)}>
        {({ data }) =>
          data.length === 0 ? (
            <Empty icon={CircleCheck} title="All is well">
              The bot has the permissions, channels and roles that it needs.
            </Empty>
          ) : (
            <Stack gap="xs">
              {data.map((finding, index) => (
                <Note key={index} tone="warn">
                  <Problem {...finding} />
                </Note>
              ))}
            </Stack>
          )
        }
      </Loaded>
      <Panel title="Why is someone not earning?">
        <SimpleGrid cols={{ base: 1, xs: 2 }}>
          <MemberPicker label="Member" value={userId} onChange={setUserId} />
          <ChannelPicker
            label="Channel"
            placeholder="Pick one"
            value={channelId}
            onChange={setChannelId}
          />
        </SimpleGrid>
        {userId && channelId && <Earning userId={userId} channelId={channelId} />}
      </Panel>
      <Section
        title="Failed deliveries"
        description="What the bot could not do. Once the cause is gone, what still matters is delivered by itself."
      >
        <PagedTable
          label="Failed deliveries"
          queryKey={[guildId]}
          fetch={(page) => api.listProblems(guildId, page)}
          empty="Nothing has failed"
          columns={[
            { header: 'Problem', cell: (problem) => <Problem {...problem} /> },
            {
              header: 'Last seen',
              wideOnly: true,
              cell: ({ last_seen_at }) => <Time at={last_seen_at} />,
            },
            { header: 'Times', numeric: true, cell: ({ occurrences }) => formatCount(occurrences) },
          ]}
        />
      </Section>
    </>
  );
}
