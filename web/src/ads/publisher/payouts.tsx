import {
  api,
  Empty,
  formatMoney,
  humanize,
  Loaded,
  Note,
  PagedTable,
  PageHeader,
  Stat,
  Stats,
  Status,
  Time,
  useApi,
} from '../../kit';
import { Transactions, useAccountId } from '../account';

const TONES = { paid: 'good', pending: 'warn', failed: 'bad' } as const;

export default function Payouts() {
  const accountId = useAccountId();
  return (
    <>
      <PageHeader
        title="Payouts"
        description="Earnings are held for a time, and then sent to your Stripe account."
      />
      <Loaded query={useApi('getPublisher', accountId)}>
        {({ balance_micros, held_micros, stripe_account_id }) => (
          <>
            {!stripe_account_id && (
              <Note tone="warn">
                No Stripe account is connected, so nothing can be sent yet. The operator connects
                one for you.
              </Note>
            )}
            <Stats columns={2}>
              <Stat label="Past the hold" value={formatMoney(balance_micros - held_micros)} />
              <Stat label="Still held" value={formatMoney(held_micros)} />
            </Stats>
            <PagedTable
              label="Payouts"
              queryKey={[accountId]}
              fetch={(page) => api.listPayouts(accountId, page)}
              empty={
                <Empty title="No payouts yet">
                  The first is sent once enough is past the hold.
                </Empty>
              }
              columns={[
                { header: 'When', cell: ({ created_at }) => <Time at={created_at} exact /> },
                {
                  header: 'Status',
                  cell: ({ status }) => <Status tone={TONES[status]}>{humanize(status)}</Status>,
                },
                {
                  header: 'Reference',
                  wideOnly: true,
                  cell: (row) => row.transfer_id ?? humanize(row.failure_code ?? ''),
                },
                {
                  header: 'Amount',
                  numeric: true,
                  cell: ({ amount_micros }) => formatMoney(amount_micros),
                },
              ]}
            />
            <Transactions list="listPublisherTransactions" />
          </>
        )}
      </Loaded>
    </>
  );
}
