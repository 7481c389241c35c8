import type { AuditEntry } from '@galvan/sdk';
import { Box, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Markdown } from '../../../discord';
import {
  ActorLabel,
  api,
  ChannelLabel,
  Dim,
  humanize,
  PagedTable,
  PageHeader,
  RoleLabel,
  Time,
  useGuildId,
} from '../../../kit';
import { recordOf } from '../settings/schema';

const LONGEST = 120;

function Value({ name, value }: { name: string; value: unknown }): ReactNode {
  if (value === null || value === undefined || value === '') return 'none';
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) {
    if (value.length === 0) return 'none';
    return value.map((item, index) => (
      <span key={index}>
        {index > 0 && ', '}
        <Value name={name} value={item} />
      </span>
    ));
  }
  if (typeof value === 'string' && /^\d+$/.test(value)) {
    if (/role_ids?$/.test(name)) return <RoleLabel id={value} />;
    if (/channel_ids?$/.test(name)) return <ChannelLabel id={value} />;
    if (/user_ids?$/.test(name))
      return (
        <Box display="inline-block">
          <Markdown>{`<@${value}>`}</Markdown>
        </Box>
      );
  }
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return <span title={text}>{text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text}</span>;
}

function Details({ details: { changes, ...details } }: Pick<AuditEntry, 'details'>) {
  const line = (name: string, content: ReactNode) => (
    <Text key={name} component="div" size="xs" style={{ overflowWrap: 'anywhere' }}>
      <Dim>{humanize(name.replace(/(user|role|channel)_id(s?)$/, '$1$2'))}:</Dim> {content}
    </Text>
  );
  return [
    ...Object.entries(details).map(([name, value]) =>
      line(name, <Value name={name} value={value} />),
    ),
    ...Object.entries(recordOf(changes)).map(([name, change]) => {
      const { from, to = change } = recordOf(change);
      return line(
        name,
        <>
          <Value name={name} value={from} /> → <Value name={name} value={to} />
        </>,
      );
    }),
  ];
}

export default function Audit() {
  const guildId = useGuildId();
  return (
    <>
      <PageHeader
        title="Audit trail"
        description="What admins and keys have done, here, in Discord or through the API."
      />
      <PagedTable
        label="Audit trail"
        queryKey={[guildId]}
        fetch={(page) => api.listAuditEntries(guildId, page)}
        empty="Nothing has been done yet"
        columns={[
          {
            header: 'What',
            cell: ({ action, details }) => (
              <>
                <Text size="sm" fw={500}>
                  {humanize(action)}
                </Text>
                <Details details={details} />
              </>
            ),
          },
          { header: 'Who', cell: ({ actor }) => <ActorLabel actor={actor} /> },
          { header: 'When', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
        ]}
      />
    </>
  );
}
