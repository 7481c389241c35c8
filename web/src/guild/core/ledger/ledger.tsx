import type { LedgerPosting } from '@galvan/sdk';
import { Select, SimpleGrid, Stack, Text, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import {
  ActorLabel,
  api,
  apiQuery,
  Dim,
  DownloadButton,
  formatPoints,
  humanize,
  MemberLabel,
  MemberPicker,
  Note,
  PagedTable,
  PageHeader,
  plural,
  Points,
  Stat,
  Stats,
  Time,
  useApi,
  useGuildId,
  useSearchParam,
} from '../../../kit';

type Entry = LedgerPosting['entries'][number];

/** The start of a day where the person is. `after` days later. */
function midnight(day: string | null, after = 0): string | undefined {
  const date = new Date(`${day ?? ''}T00:00`);
  date.setDate(date.getDate() + after);
  return date.getFullYear() >= 1971 && date.getFullYear() < 9999 ? date.toISOString() : undefined;
}

function Account({ entry: { account, user_id } }: { entry: Entry }) {
  return user_id ? <MemberLabel id={user_id} /> : <Dim>{humanize(account)}</Dim>;
}

function Side({ posting, isGain }: { posting: LedgerPosting; isGain: boolean }) {
  const [first, ...others] = posting.entries.filter(
    ({ amount }) => amount.startsWith('-') !== isGain,
  );
  const unseen = posting.entry_count - posting.entries.length;
  // Entries that were left out are on the side that has several.
  const more = others.length > 0 ? others.length + unseen : 0;
  if (!first) return <Dim>…</Dim>;
  return (
    <Stack gap={0}>
      <Account entry={first} />
      {more > 0 && (
        <Text size="xs" c="dimmed">
          and {plural(more, 'other')}
        </Text>
      )}
    </Stack>
  );
}

function Totals() {
  // The server adds up every entry for this, so it is not asked at each glance.
  const book = useQuery({ ...apiQuery('verifyLedger', useGuildId()), staleTime: 60_000 });
  const total = (amount: string | undefined) => amount && formatPoints(amount);
  if (book.error) return null;
  return (
    <>
      {book.data?.balanced === false && (
        <Note tone="bad">
          The ledger does not add up. Tell the operator before you pay anything more.
        </Note>
      )}
      <Stats>
        <Stat label="Issued" value={total(book.data?.issued)} />
        <Stat label="In wallets" value={total(book.data?.in_wallets)} />
        <Stat label="In escrow" value={total(book.data?.in_escrow)} />
        <Stat label="In fees" value={total(book.data?.in_fees)} />
      </Stats>
    </>
  );
}

export default function Ledger() {
  const guildId = useGuildId();
  const kinds = useApi('getPostingKinds', guildId).data?.kinds ?? [];
  const [member, setMember] = useSearchParam('member');
  const [kind, setKind] = useSearchParam('kind');
  const [from, setFrom] = useSearchParam('from');
  const [to, setTo] = useSearchParam('to');
  const filter = {
    user_id: member ?? undefined,
    kind: kind ?? undefined,
    from: midnight(from),
    to: midnight(to, 1),
  };

  return (
    <>
      <PageHeader
        title="Ledger"
        description="Every point that has moved. Nothing is ever edited: a correction is a reversal."
        actions={
          <DownloadButton file="ledger.csv" fetch={() => api.exportPostings(guildId, filter)} />
        }
      />
      <Totals />
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm" verticalSpacing="xs">
        <MemberPicker label="Member" placeholder="Anyone" value={member} onChange={setMember} />
        <Select
          label="Kind"
          placeholder="Any"
          clearable
          clearButtonProps={{ 'aria-label': 'Clear' }}
          data={kinds.map((value) => ({ value, label: humanize(value) }))}
          value={kind}
          onChange={setKind}
        />
        <TextInput
          type="date"
          label="From"
          defaultValue={from ?? ''}
          onChange={(event) => setFrom(event.target.value)}
        />
        <TextInput
          type="date"
          label="To"
          defaultValue={to ?? ''}
          onChange={(event) => setTo(event.target.value)}
        />
      </SimpleGrid>
      <PagedTable
        label="Postings"
        queryKey={[guildId, filter]}
        fetch={(page) => api.listPostings(guildId, { ...page, ...filter })}
        empty="No posting matches"
        columns={[
          { header: 'When', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
          {
            header: 'What',
            cell: (posting) => (
              <>
                {humanize(posting.kind)}
                <Text size="xs" c="dimmed" lineClamp={2}>
                  {posting.reason}
                </Text>
              </>
            ),
          },
          {
            header: 'From',
            wideOnly: true,
            cell: (posting) => <Side posting={posting} isGain={false} />,
          },
          { header: 'To', cell: (posting) => <Side posting={posting} isGain /> },
          { header: 'By', wideOnly: true, cell: ({ actor }) => <ActorLabel actor={actor} /> },
          { header: 'Points', numeric: true, cell: ({ amount }) => <Points amount={amount} /> },
        ]}
      />
    </>
  );
}
