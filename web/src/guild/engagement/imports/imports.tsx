import { Galvan } from '@galvan/sdk';
import { Checkbox, FileInput, Group } from '@mantine/core';
import { Link, useNavigate } from 'react-router';
import {
  api,
  Choice,
  DownloadButton,
  Empty,
  FormButton,
  formatCount,
  PagedTable,
  PageHeader,
  Panel,
  sessionFetch,
  Time,
  useGuildId,
} from '../../../kit';
import { ImportStatus, KINDS } from './status';

const MAX_BYTES = 64 * 2 ** 20;

/** A large file on a slow line takes longer than the SDK's usual minute. */
const uploader = new Galvan({
  baseUrl: location.origin,
  fetch: sessionFetch,
  timeoutMs: 1_800_000,
  maxRetries: 0,
});

interface Upload {
  kind: keyof typeof KINDS;
  file: File | null;
  keepsLevels: boolean;
}
const NO_UPLOAD: Upload = { kind: 'xp', file: null, keepsLevels: false };

function NewImport() {
  const guildId = useGuildId();
  const navigate = useNavigate();
  async function upload({ kind, file, keepsLevels }: Upload) {
    if (!file) throw new Error('Pick a file first.');
    if (file.size > MAX_BYTES) throw new Error('A file may have 64 MiB at most.');
    const keep = kind === 'xp' && keepsLevels ? 'levels' : 'xp';
    return uploader.createImport(guildId, file, { query: { kind, keep, dry_run: 'true' } });
  }
  return (
    <FormButton
      label="Import a file"
      submitLabel="Preview"
      initial={NO_UPLOAD}
      submit={upload}
      onDone={({ id }) => void navigate(id)}
    >
      {(form) => (
        <>
          <Choice label="What the file holds" options={KINDS} {...form.field('kind')} />
          <FileInput
            label="File"
            placeholder="Pick a file"
            description="Another bot's export, or any table of ids and amounts. Nothing changes until you apply it."
            {...form.field('file')}
          />
          {form.values.kind === 'xp' && (
            <Checkbox
              label="Keep levels, not XP"
              description="Each member gets the XP that their old level takes here."
              {...form.check('keepsLevels')}
            />
          )}
        </>
      )}
    </FormButton>
  );
}

export default function Imports() {
  const guildId = useGuildId();
  return (
    <>
      <PageHeader
        title="Import and export"
        description="Bring XP or points from another bot. An import can be undone for 30 days."
        actions={<NewImport />}
      />
      <PagedTable
        label="Imports"
        queryKey={[guildId]}
        fetch={(page) => api.listImports(guildId, page)}
        empty={
          <Empty title="Nothing imported yet">
            Files from MEE6, Lurkr, Amari, Tatsu, UnbelievaBoat and others are understood.
          </Empty>
        }
        columns={[
          {
            header: 'Import',
            cell: ({ id, kind, format }) => (
              <Link to={id} className="quiet-link">
                {KINDS[kind]}
                {format && ` from ${format}`}
              </Link>
            ),
          },
          { header: 'Status', cell: ({ status }) => <ImportStatus status={status} /> },
          { header: 'When', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
          { header: 'Rows', numeric: true, cell: ({ rows }) => formatCount(rows ?? 0) },
        ]}
      />
      <Panel title="Export" description="Your data is yours, on any tier.">
        <Group gap="xs">
          <DownloadButton file="xp.csv" fetch={() => api.exportTotals(guildId, { kind: 'xp' })}>
            XP
          </DownloadButton>
          <DownloadButton
            file="points.csv"
            fetch={() => api.exportTotals(guildId, { kind: 'points' })}
          >
            Balances
          </DownloadButton>
          <DownloadButton file="ledger.csv" fetch={() => api.exportPostings(guildId)}>
            Ledger
          </DownloadButton>
          <DownloadButton file="server.json" fetch={() => api.exportGuildData(guildId)}>
            Everything
          </DownloadButton>
        </Group>
      </Panel>
    </>
  );
}
