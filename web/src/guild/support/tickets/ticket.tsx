import type { TicketDetail } from '@galvan/sdk';
import { NativeSelect, Text, Textarea, TextInput } from '@mantine/core';
import {
  ActionButton,
  api,
  ChannelLabel,
  DataTable,
  Dim,
  DownloadButton,
  Facts,
  FormButton,
  Loaded,
  MemberLabel,
  MemberPicker,
  Note,
  PageHeader,
  Panel,
  plural,
  Section,
  SMALL,
  State,
  Time,
  useApi,
  useGuildId,
  useParam,
} from '../../../kit';
import { CategoryPicker, PRIORITIES, Priority, useCategories } from './parts';

const GAPS = {
  message_content:
    'Discord withheld what people wrote, since the bot lacked the Message Content intent.',
  files: 'Some attachments could not be copied.',
  threads: 'Messages in threads are not included.',
};
const CAUSES = {
  request: 'On request',
  inactivity: 'Nobody wrote',
  channel_deleted: 'Its channel was deleted by hand',
};
const NOBODY: { user_id: string | null } = { user_id: null };

function Actions({ ticket }: { ticket: TicketDetail }) {
  const guildId = useGuildId();
  const { id, name, priority, claimed_by } = ticket;
  const initial: Pick<TicketDetail, 'name' | 'priority' | 'claimed_by'> & {
    category_id: string | null;
  } = { name, priority, claimed_by, category_id: ticket.category_id };
  // Only what was changed is sent, so that a claim made meanwhile is not undone.
  const save = (values: typeof initial) =>
    api.updateTicket(guildId, id, {
      name: values.name === name ? undefined : values.name,
      priority: values.priority === priority ? undefined : values.priority,
      claimed_by: values.claimed_by === claimed_by ? undefined : values.claimed_by,
      category_id: values.category_id ?? undefined,
    });
  return (
    <>
      <FormButton
        label="Edit"
        title="Edit the ticket"
        submitLabel="Save"
        button={{ variant: 'default' }}
        initial={initial}
        submit={save}
        done="Saved"
      >
        {(form) => (
          <>
            <TextInput label="Channel name" required maxLength={100} {...form.text('name')} />
            <NativeSelect label="Priority" data={PRIORITIES} {...form.text('priority')} />
            <CategoryPicker {...form.field('category_id')} />
            <MemberPicker label="Claimed by" {...form.field('claimed_by')} />
          </>
        )}
      </FormButton>
      <FormButton
        label="Close ticket"
        danger
        initial={{ reason: '' }}
        submit={({ reason }) => api.closeTicket(guildId, id, { reason: reason || null })}
        done="Closed"
      >
        {(form) => (
          <Textarea
            label="Reason"
            description="The channel is deleted 90 seconds later."
            maxLength={500}
            {...form.text('reason')}
          />
        )}
      </FormButton>
    </>
  );
}

function Transcript({ ticket: { id, number, status, transcript } }: { ticket: TicketDetail }) {
  const guildId = useGuildId();
  const actions = (
    <>
      {status === 'open' && (
        <ActionButton
          run={() => api.requestTicketTranscript(guildId, id)}
          done="It is being made, and is posted in the ticket"
        >
          Make one now
        </ActionButton>
      )}
      {transcript && (
        // Not typed as HTML, so that no browser shows it on this origin.
        <DownloadButton
          file={`ticket-${number}.html`}
          fetch={async () =>
            new Blob([await api.downloadTicketTranscript(guildId, id)], {
              type: 'application/octet-stream',
            })
          }
        >
          Download
        </DownloadButton>
      )}
    </>
  );
  return (
    <Panel title="Transcript" actions={actions}>
      <Text size="sm">
        {transcript ? (
          <>
            {plural(transcript.message_count, 'message')}, saved <Time at={transcript.created_at} />
            .
          </>
        ) : (
          'There is none.'
        )}
      </Text>
      {transcript?.gaps.map((gap) => (
        <Note key={gap} tone="warn">
          Incomplete. {GAPS[gap]}
        </Note>
      ))}
    </Panel>
  );
}

function Members({ ticket: { id, member_ids } }: { ticket: TicketDetail }) {
  const guildId = useGuildId();
  const add = (
    <FormButton
      label="Add a member"
      button={{ variant: 'default' }}
      initial={NOBODY}
      submit={({ user_id }) => api.addTicketMember(guildId, id, user_id ?? '')}
      done="Added"
    >
      {(form) => <MemberPicker label="Member" required {...form.field('user_id')} />}
    </FormButton>
  );
  return (
    <Section title="Added members" actions={add}>
      <DataTable
        label="Added members"
        rows={member_ids}
        empty="Only the opener and the staff"
        columns={[
          { header: 'Member', cell: (userId) => <MemberLabel id={userId} /> },
          {
            cell: (userId) => (
              <ActionButton {...SMALL} run={() => api.removeTicketMember(guildId, id, userId)}>
                Remove
              </ActionButton>
            ),
          },
        ]}
      />
    </Section>
  );
}

export default function TicketPage() {
  const categories = useCategories();
  return (
    <Loaded query={useApi('getTicket', useGuildId(), useParam('ticketId'))}>
      {(ticket) => (
        <>
          <PageHeader
            back="Tickets"
            title={`Ticket #${ticket.number}`}
            description={ticket.topic}
            actions={ticket.status === 'open' && <Actions ticket={ticket} />}
          />
          <Panel>
            <Facts
              facts={{
                Status: <State status={ticket.status} />,
                Priority: <Priority level={ticket.priority} />,
                Category: categories.find(({ id }) => id === ticket.category_id)?.name,
                Channel: ticket.channel_deleted_at ? (
                  <Dim>Deleted</Dim>
                ) : (
                  <ChannelLabel id={ticket.channel_id} />
                ),
                'Opened by': <MemberLabel id={ticket.user_id} />,
                Opened: <Time at={ticket.created_at} exact />,
                'Claimed by': ticket.claimed_by ? (
                  <MemberLabel id={ticket.claimed_by} />
                ) : (
                  <Dim>Nobody</Dim>
                ),
                ...(ticket.close_cause && {
                  Closed: <Time at={ticket.closed_at} exact />,
                  Why: ticket.close_reason ?? CAUSES[ticket.close_cause],
                  Rating: ticket.rating ? `${ticket.rating} of 5` : <Dim>None</Dim>,
                }),
                ...(ticket.remarks && { Remarks: ticket.remarks }),
              }}
            />
          </Panel>
          <Transcript ticket={ticket} />
          {ticket.status === 'open' && <Members ticket={ticket} />}
        </>
      )}
    </Loaded>
  );
}
