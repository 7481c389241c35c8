import { Box, Textarea } from '@mantine/core';
import {
  api,
  ConfirmButton,
  FormButton,
  MemberLabel,
  MemberPicker,
  PagedTable,
  Section,
  SMALL,
  Time,
  useGuildId,
} from '../../../kit';

const INITIAL: { user_id: string | null; text: string } = { user_id: null, text: '' };

export function Notes() {
  const guildId = useGuildId();
  const add = (
    <FormButton
      label="Add a note"
      button={{ variant: 'default' }}
      initial={INITIAL}
      submit={({ user_id, text }) => api.addNote(guildId, { user_id: user_id ?? '', text })}
      done="Note added"
    >
      {(form) => (
        <>
          <MemberPicker label="Member" required {...form.field('user_id')} />
          <Textarea label="Note" required maxLength={1000} rows={4} {...form.text('text')} />
        </>
      )}
    </FormButton>
  );

  return (
    <Section title="Notes" description="Only the staff can read them." actions={add}>
      <PagedTable
        label="Notes"
        queryKey={[guildId]}
        fetch={(page) => api.listNotes(guildId, page)}
        empty="No notes"
        columns={[
          { header: 'Member', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
          {
            header: 'Note',
            cell: ({ text }) => (
              <Box miw={120} style={{ overflowWrap: 'anywhere' }}>
                {text}
              </Box>
            ),
          },
          { header: 'By', wideOnly: true, cell: ({ author_id }) => <MemberLabel id={author_id} /> },
          { header: 'When', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
          {
            cell: ({ id }) => (
              <ConfirmButton
                label="Delete"
                title="Delete this note?"
                button={SMALL}
                danger
                run={() => api.removeNote(guildId, id)}
              >
                It cannot be brought back.
              </ConfirmButton>
            ),
          },
        ]}
      />
    </Section>
  );
}
