import {
  api,
  ConfirmButton,
  formatMoney,
  humanize,
  PagedTable,
  Panel,
  Section,
  ShownOnce,
  Time,
  useParam,
} from '../kit';

export function useAccountId(): string {
  return useParam('accountId');
}

export function microsOf(dollars: string | number): number {
  return Math.round(Number(dollars) * 1e6);
}

export function KeyPanel({ replace }: { replace: 'replaceAdvertiserKey' | 'replacePublisherKey' }) {
  const accountId = useAccountId();
  return (
    <Panel
      title="API key"
      description="Only its hash is kept, so it cannot be shown again. If you have lost it, make a new one."
      actions={
        <ConfirmButton
          label="Replace the key"
          title="Replace the key?"
          danger
          run={() => api[replace](accountId)}
          receipt={({ api_key }) => <ShownOnce value={api_key} />}
        >
          The old key stops working at once.
        </ConfirmButton>
      }
    />
  );
}

export function Transactions({
  list,
}: {
  list: 'listAdvertiserTransactions' | 'listPublisherTransactions';
}) {
  const accountId = useAccountId();
  return (
    <Section title="Transactions">
      <PagedTable
        label="Transactions"
        queryKey={[accountId]}
        fetch={(page) => api[list](accountId, page)}
        pageSize={10}
        refreshMs={5000}
        empty="No money has moved yet"
        columns={[
          { header: 'When', cell: ({ created_at }) => <Time at={created_at} /> },
          { header: 'What', cell: ({ kind, reason }) => reason ?? humanize(kind) },
          {
            header: 'Amount',
            numeric: true,
            cell: ({ amount_micros }) => formatMoney(amount_micros),
          },
          {
            header: 'Balance',
            numeric: true,
            wideOnly: true,
            cell: (row) => formatMoney(row.balance_after_micros),
          },
        ]}
      />
    </Section>
  );
}
