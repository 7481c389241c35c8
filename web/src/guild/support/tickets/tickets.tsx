import { TextInput } from '@mantine/core';
import {
  api,
  Dim,
  formatCount,
  formatDuration,
  FormButton,
  Loaded,
  MemberLabel,
  MemberPicker,
  NameLink,
  Note,
  PagedTable,
  PageHeader,
  PageTabs,
  PanelButton,
  plural,
  SettingsLink,
  Stat,
  Stats,
  Time,
  useApi,
  useGuildId,
} from '../../../kit';
import { Categories } from './categories';
import { CategoryPicker, Priority, useCategories } from './parts';

const NEW: { user_id: string | null; category_id: string | null; topic: string } = {
  user_id: null,
  category_id: null,
  topic: '',
};

function NewTicket() {
  const guildId = useGuildId();
  return (
    <FormButton
      label="Open a ticket"
      initial={NEW}
      submit={({ user_id, category_id, topic }) =>
        api.openTicket(guildId, {
          user_id: user_id ?? '',
          category_id: category_id ?? '',
          topic: topic || null,
        })
      }
      done="Opened"
    >
      {(form) => (
        <>
          <MemberPicker label="For" required {...form.field('user_id')} />
          <CategoryPicker {...form.field('category_id')} />
          <TextInput label="Topic" maxLength={200} {...form.text('topic')} />
        </>
      )}
    </FormButton>
  );
}

function List({ status }: { status: 'open' | 'closed' }) {
  const guildId = useGuildId();
  const categories = useCategories();
  const nameOf = (categoryId: string) => categories.find(({ id }) => id === categoryId)?.name;
  return (
    <PagedTable
      label="Tickets"
      queryKey={[guildId, status]}
      fetch={(page) => api.listTickets(guildId, { ...page, status })}
      refreshMs={15_000}
      empty={`No ${status} tickets`}
      columns={[
        {
          header: 'Ticket',
          cell: ({ id, number, topic }) => (
            <NameLink to={id}>
              #{number} {topic}
            </NameLink>
          ),
        },
        { header: 'Member', wideOnly: true, cell: ({ user_id }) => <MemberLabel id={user_id} /> },
        { header: 'Category', wideOnly: true, cell: ({ category_id }) => nameOf(category_id) },
        status === 'open'
          ? { header: 'Priority', cell: ({ priority }) => <Priority level={priority} /> }
          : {
              header: 'Rating',
              cell: ({ rating }) => (rating ? `${rating} of 5` : <Dim>None</Dim>),
            },
        {
          header: 'Claimed by',
          wideOnly: true,
          cell: ({ claimed_by }) =>
            claimed_by ? <MemberLabel id={claimed_by} /> : <Dim>Nobody</Dim>,
        },
        { header: 'Opened', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
      ]}
    />
  );
}

export default function Tickets() {
  const guildId = useGuildId();
  return (
    <>
      <PageHeader
        title="Tickets"
        description="Private channels between a member and the staff."
        actions={
          <>
            <SettingsLink module="tickets" />
            <PanelButton place={(...args) => api.placeTicketPanel(...args)} />
            <NewTicket />
          </>
        }
      />
      <Loaded query={useApi('getTicketStats', guildId)}>
        {(stats) => (
          <>
            {!stats.message_content && (
              <Note tone="warn">
                The bot lacks the Message Content intent, so transcripts show who wrote and when,
                but not what.
              </Note>
            )}
            <Stats>
              <Stat
                label="Open"
                value={formatCount(stats.open)}
                hint={`${formatCount(stats.unclaimed)} unclaimed`}
              />
              <Stat label="Closed" value={formatCount(stats.closed)} />
              <Stat
                label="Average rating"
                value={stats.average_rating?.toFixed(2) ?? 'None'}
                hint={plural(stats.rated, 'rating')}
              />
              <Stat
                label="Median time to close"
                value={
                  stats.median_seconds_to_close === null
                    ? 'None'
                    : formatDuration(Math.max(1, stats.median_seconds_to_close))
                }
              />
            </Stats>
            <PageTabs
              tabs={{
                Open: <List status="open" />,
                Closed: <List status="closed" />,
                Categories: <Categories />,
              }}
            />
          </>
        )}
      </Loaded>
    </>
  );
}
