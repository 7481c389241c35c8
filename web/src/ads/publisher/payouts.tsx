import type { Publisher } from '@galvan/sdk';
import { useQuery } from '@tanstack/react-query';
import {
  api,
  apiQuery,
  Empty,
  formatMoney,
  Loaded,
  Note,
  PagedTable,
  PageHeader,
  Stat,
  Stats,
  Time,
  useApi,
} from '../../kit';
import { Transactions, useAccountId } from '../account';
import { PAYOUT_COLUMNS } from '../payout-columns';
import { StripeAccountPanel } from './stripe-account';

const OBSTACLES: Record<NonNullable<Publisher['payout_obstacle']>, string> = {
  publisher_suspended: 'The account is suspended',
  no_stripe_account: 'Connect Stripe first',
  other_mode: 'Test and live mode differ',
  account_not_ready: 'Your Stripe account is not ready',
  below_minimum: 'Below the minimum so far',
};

function Figures({ publisher }: { publisher: Publisher }) {
  const { next_payout, payout_obstacle, frozen_micros } = publisher;
  return (
    <>
      {frozen_micros > 0 && (
        <Note tone="warn">
          {formatMoney(frozen_micros)} is frozen, because an advertiser's payment is contested or a
          payout was reversed. Your other earnings are paid as usual.
        </Note>
      )}
      <Stats columns={3}>
        <Stat
          label="Next payout"
          value={next_payout ? formatMoney(next_payout.amount_micros) : 'None yet'}
          hint={
            payout_obstacle ? OBSTACLES[payout_obstacle] : <Time at={next_payout?.due_at} exact />
          }
        />
        <Stat
          label="Past the hold"
          value={formatMoney(publisher.payable_micros)}
          hint={`The minimum payout is ${formatMoney(publisher.minimum_payout_micros)}`}
        />
        <Stat
          label="Still held"
          value={formatMoney(publisher.held_micros)}
          hint={`For ${publisher.hold_days} days after the day it was earned`}
        />
      </Stats>
    </>
  );
}

export default function Payouts() {
  const accountId = useAccountId();
  // The next payout depends on what Stripe has just said of the account.
  const account = useApi('getPublisherStripeAccount', accountId);
  const query = useQuery({ ...apiQuery('getPublisher', accountId), enabled: !account.isFetching });
  return (
    <>
      <PageHeader
        title="Payouts"
        description="Earnings are held for a time, and then sent to your Stripe account."
      />
      <Loaded query={query}>
        {(publisher) => (
          <>
            <Figures publisher={publisher} />
            <Loaded query={account}>{(found) => <StripeAccountPanel account={found} />}</Loaded>
            <PagedTable
              label="Payouts"
              queryKey={[accountId]}
              fetch={(page) => api.listPayouts(accountId, page)}
              empty={
                <Empty title="No payouts yet">
                  The first is sent once enough is past the hold.
                </Empty>
              }
              columns={PAYOUT_COLUMNS}
            />
            <Transactions list="listPublisherTransactions" />
          </>
        )}
      </Loaded>
    </>
  );
}
