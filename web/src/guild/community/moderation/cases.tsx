import type { ModerationCase } from '@galvan/sdk';
import { Box, Button, Group, Modal, NativeSelect, Stack, Textarea } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import {
  ActorLabel,
  api,
  ConfirmButton,
  Dim,
  Facts,
  FormButton,
  humanize,
  MemberLabel,
  MemberPicker,
  PagedTable,
  SMALL,
  Status,
  Time,
  useGuildId,
  useSearchParam,
} from '../../../kit';

type CaseType = ModerationCase['type'];

const TYPES: { value: CaseType; label: string; undoing?: string }[] = [
  { value: 'warn', label: 'Warning', undoing: 'It no longer counts toward an escalation.' },
  { value: 'mute', label: 'Mute', undoing: 'Their timeout ends now.' },
  { value: 'unmute', label: 'Unmute' },
  { value: 'kick', label: 'Kick' },
  { value: 'ban', label: 'Ban', undoing: 'They are unbanned.' },
  { value: 'temp_ban', label: 'Temporary ban', undoing: 'They are unbanned now.' },
  { value: 'soft_ban', label: 'Soft ban' },
  { value: 'unban', label: 'Unban' },
];
const STATUSES = ['active', 'completed', 'expired', 'lifted', 'replaced', 'withdrawn'] as const;

const typeOf = (value: string | null) => TYPES.find((type) => type.value === value);

function CaseStatus({ status }: Pick<ModerationCase, 'status'>) {
  return <Status tone={status === 'active' ? 'warn' : 'plain'}>{humanize(status)}</Status>;
}

function Details({ record }: { record: ModerationCase }) {
  const guildId = useGuildId();
  const { id, type, status, reason, notified } = record;
  return (
    <Stack>
      <Facts
        facts={{
          Member: `${record.user_name} (${record.user_id})`,
          Status: <CaseStatus status={status} />,
          Reason: reason ?? <Dim>None given</Dim>,
          By: <ActorLabel actor={record.actor} />,
          Opened: <Time at={record.created_at} exact />,
          ...(record.expires_at && { Until: <Time at={record.expires_at} exact /> }),
          ...(record.ended_at && { Ended: <Time at={record.ended_at} exact /> }),
          ...(record.ended_by && { 'Ended by': <MemberLabel id={record.ended_by} /> }),
          'Direct message': notified
            ? 'Delivered'
            : notified === false
              ? 'Could not be delivered'
              : 'Not sent',
        }}
      />
      <Group justify="flex-end" gap="xs">
        <FormButton
          label="Change the reason"
          button={{ variant: 'default' }}
          initial={{ reason: reason ?? '' }}
          submit={(values) => api.updateCase(guildId, id, values)}
          done="Reason changed"
        >
          {(form) => (
            <Textarea label="Reason" required maxLength={400} rows={3} {...form.text('reason')} />
          )}
        </FormButton>
        {status === 'active' && (
          <ConfirmButton
            label="Withdraw"
            title={`Withdraw case #${id}?`}
            danger
            run={() => api.withdrawCase(guildId, id, {})}
            done="Case withdrawn"
          >
            The case stays on record as withdrawn. {typeOf(type)?.undoing}
          </ConfirmButton>
        )}
      </Group>
    </Stack>
  );
}

function OpenCase({ record }: { record: ModerationCase }) {
  const [opened, { open, close }] = useDisclosure();
  return (
    <>
      <Button {...SMALL} onClick={open}>
        #{record.id}
      </Button>
      <Modal
        title={`Case #${record.id} · ${typeOf(record.type)?.label}`}
        opened={opened}
        onClose={close}
      >
        <Details record={record} />
      </Modal>
    </>
  );
}

export function Cases() {
  const guildId = useGuildId();
  const [member, setMember] = useSearchParam('member');
  const [type, setType] = useSearchParam('type');
  const [status, setStatus] = useSearchParam('status');
  const filter = {
    user_id: member ?? undefined,
    type: typeOf(type)?.value,
    status: STATUSES.find((known) => known === status),
  };

  return (
    <Stack>
      <Group gap="xs">
        <MemberPicker
          aria-label="Member"
          placeholder="Any member"
          value={member}
          onChange={setMember}
        />
        <NativeSelect
          aria-label="Type"
          data={[
            { value: '', label: 'Any type' },
            ...TYPES.map(({ value, label }) => ({ value, label })),
          ]}
          value={type ?? ''}
          onChange={({ currentTarget }) => setType(currentTarget.value)}
        />
        <NativeSelect
          aria-label="Status"
          data={[
            { value: '', label: 'Any status' },
            ...STATUSES.map((value) => ({ value, label: humanize(value) })),
          ]}
          value={status ?? ''}
          onChange={({ currentTarget }) => setStatus(currentTarget.value)}
        />
      </Group>
      <PagedTable
        label="Cases"
        queryKey={[guildId, filter]}
        fetch={(page) => api.listCases(guildId, { ...page, ...filter })}
        empty="No cases"
        columns={[
          { header: 'Case', cell: (record) => <OpenCase record={record} /> },
          { header: 'Member', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
          { header: 'Type', cell: (record) => typeOf(record.type)?.label },
          {
            header: 'Reason',
            wideOnly: true,
            cell: ({ reason }) => (
              <Box maw={320} style={{ overflowWrap: 'anywhere' }}>
                {reason ?? <Dim>None given</Dim>}
              </Box>
            ),
          },
          { header: 'By', wideOnly: true, cell: ({ actor }) => <ActorLabel actor={actor} /> },
          { header: 'When', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
          {
            header: 'Status',
            wideOnly: true,
            cell: (record) => <CaseStatus status={record.status} />,
          },
        ]}
      />
    </Stack>
  );
}
