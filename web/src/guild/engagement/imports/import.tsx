import type { Import } from '@galvan/sdk';
import { Progress, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import {
  api,
  apiQuery,
  ConfirmButton,
  DataTable,
  formatCount,
  formatPoints,
  humanize,
  Loaded,
  Note,
  PageHeader,
  Panel,
  plural,
  Section,
  Stat,
  Stats,
  Time,
  useGuildId,
  useParam,
} from '../../../kit';
import { ImportStatus, isUnderWay, KINDS } from './status';

function Actions({
  found: { id, status, kind, changed = 0, refused_count = 0 },
}: {
  found: Import;
}) {
  const guildId = useGuildId();
  if (status === 'applied') {
    return (
      <ConfirmButton
        label="Undo"
        title="Undo this import?"
        danger
        run={() => api.undoImport(guildId, id)}
      >
        What it changed is taken back, and what members have earned since is kept.
      </ConfirmButton>
    );
  }
  return (
    status === 'previewed' && (
      <ConfirmButton
        label="Apply"
        title="Apply this import?"
        button={{ variant: 'filled' }}
        run={() => api.applyImport(guildId, id, { skip_refused: refused_count > 0 })}
      >
        The {kind === 'xp' ? 'XP' : 'balance'} of {plural(changed, 'member')} is set to what the
        file says.
        {refused_count > 0 && ` ${plural(refused_count, 'refused row')} will be skipped.`}
      </ConfirmButton>
    )
  );
}

function Report({ found }: { found: Import }) {
  const { rows, rows_done, level_changes, matching_curve, refused = [], refused_count = 0 } = found;
  return (
    <>
      <PageHeader
        back="Import and export"
        title={`${KINDS[found.kind]} import`}
        description={
          <>
            <ImportStatus status={found.status} /> {found.format} · <Time at={found.created_at} />
          </>
        }
        actions={<Actions found={found} />}
      />
      {found.error && <Note tone="bad">{found.error}</Note>}
      {isUnderWay(found) && (
        <Panel
          title={humanize(found.status)}
          description="You can leave this page. It goes on without you."
        >
          <Progress aria-label="Progress" animated value={rows ? (100 * rows_done) / rows : 100} />
          <Text size="sm" role="status">
            {plural(rows_done, 'row')} done
          </Text>
        </Panel>
      )}
      {rows !== undefined && (
        <Stats>
          <Stat label="Rows" value={formatCount(rows)} />
          <Stat label="Members changed" value={formatCount(found.changed ?? 0)} />
          <Stat label="Total before" value={formatPoints(found.total_before ?? '0')} />
          <Stat label="Total after" value={formatPoints(found.total_after ?? '0')} />
        </Stats>
      )}
      {found.status === 'previewed' && !!level_changes && (
        <Note tone="warn">
          {plural(level_changes, 'member')} would change level, since the old bot has another curve.
          {matching_curve &&
            ` The curve "${humanize(matching_curve)}" in the leveling settings would keep them.`}
        </Note>
      )}
      {refused_count > 0 && (
        <Section
          title={plural(refused_count, 'refused row')}
          description="Mend them and upload the file again, or apply it without them."
        >
          <DataTable
            label="Refused rows"
            rows={refused}
            empty="None are listed"
            columns={[
              { header: 'Line', width: 80, cell: ({ line }) => line },
              { header: 'Cause', cell: ({ cause }) => cause },
            ]}
          />
        </Section>
      )}
    </>
  );
}

export default function ImportPage() {
  const query = useQuery({
    ...apiQuery('getImport', useGuildId(), useParam('importId')),
    refetchInterval: ({ state }) => isUnderWay(state.data) && 700,
  });
  return <Loaded query={query}>{(found) => <Report found={found} />}</Loaded>;
}
