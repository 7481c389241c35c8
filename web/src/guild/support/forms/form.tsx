import type { Form as SavedForm } from '@galvan/sdk';
import { Box, Stack } from '@mantine/core';
import { useNavigate } from 'react-router';
import {
  ActionButton,
  api,
  ConfirmButton,
  Dim,
  DownloadButton,
  formatCount,
  Loaded,
  MemberLabel,
  PagedTable,
  PageHeader,
  PanelButton,
  plural,
  Section,
  SMALL,
  Stat,
  Stats,
  Time,
  useApi,
  useGuildId,
  useParam,
} from '../../../kit';
import { FormEditor } from './editor';

function Actions({ form }: { form: SavedForm }) {
  const guildId = useGuildId();
  const navigate = useNavigate();
  return (
    <>
      <ConfirmButton
        label="Delete"
        title="Delete this form?"
        danger
        run={() => api.deleteForm(guildId, form.id)}
        done="Deleted"
        onDone={() => void navigate('..', { relative: 'path' })}
      >
        This deletes its panels and {plural(form.submission_count, 'submission')} too. A spreadsheet
        keeps its tab.
      </ConfirmButton>
      <PanelButton
        label="Move panel"
        place={(_, body) => api.resendForm(guildId, form.id, { ...body, move: true })}
      />
      <ActionButton run={() => api.updateForm(guildId, form.id, { open: !form.open })}>
        {form.open ? 'Close' : 'Reopen'}
      </ActionButton>
      <FormEditor saved={form} />
    </>
  );
}

function Submissions({ formId }: { formId: string }) {
  const guildId = useGuildId();
  return (
    <Section
      title="Submissions"
      actions={
        <DownloadButton
          file={`form-${formId}.csv`}
          fetch={() => api.exportFormSubmissions(guildId, formId)}
        />
      }
    >
      <PagedTable
        label="Submissions"
        queryKey={[guildId, formId]}
        fetch={(page) => api.listFormSubmissions(guildId, formId, page)}
        empty="Nobody has answered yet"
        columns={[
          {
            header: 'Submission',
            cell: ({ user_id, answers }) => (
              <Stack gap={2}>
                <MemberLabel id={user_id} />
                {answers
                  .filter(({ value }) => value)
                  .map(({ key, label, value }) => (
                    <Box
                      key={`${key} ${label}`}
                      style={{ overflowWrap: 'anywhere', whiteSpace: 'pre-wrap' }}
                    >
                      <Dim>{label}</Dim> {value}
                    </Box>
                  ))}
              </Stack>
            ),
          },
          { header: 'When', wideOnly: true, cell: ({ updated_at }) => <Time at={updated_at} /> },
          {
            cell: ({ id }) => (
              <ConfirmButton
                label="Delete"
                title="Delete this submission?"
                danger
                button={SMALL}
                run={() => api.deleteFormSubmission(guildId, formId, id)}
              >
                It cannot be brought back, and no longer counts against the member's limit.
              </ConfirmButton>
            ),
          },
        ]}
      />
    </Section>
  );
}

export default function FormPage() {
  return (
    <Loaded query={useApi('getForm', useGuildId(), useParam('formId'))}>
      {(form) => (
        <>
          <PageHeader
            back="Forms"
            title={form.title}
            description={form.description}
            actions={<Actions form={form} />}
          />
          <Stats>
            <Stat label="Status" value={form.open ? 'Open' : 'Closed'} />
            <Stat label="Submissions" value={formatCount(form.submission_count)} />
            <Stat label="For each member" value={form.max_submissions || 'No limit'} />
            <Stat label="Answers" value={form.allow_refill ? 'Can change' : 'Final'} />
          </Stats>
          <Submissions formId={form.id} />
        </>
      )}
    </Loaded>
  );
}
