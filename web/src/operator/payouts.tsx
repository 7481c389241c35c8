import { Text } from '@mantine/core';
import { PAYOUT_COLUMNS } from '../ads/payout-columns';
import {
  ActionButton,
  api,
  ConfirmButton,
  formatMoney,
  Loaded,
  Note,
  PagedTable,
  PageHeader,
  RowActions,
  Section,
  SMALL,
  Stat,
  Stats,
  Status,
  Time,
  useApi,
} from '../kit';
import { AccountLink } from './ad-account';

const CONTESTS = { dispute: 'Disputed', inquiry: 'Inquiry', fraud_warning: 'Fraud warning' };

function Balance() {
  return (
    <Loaded query={useApi('getAdBalanceNeeds')}>
      {({ mode, due_micros, owed_micros, available_micros }) => (
        <>
          {mode === null && <Note tone="warn">Stripe is not set up, so nobody is paid.</Note>}
          {mode === 'test' && <Note>Stripe is in test mode, so no real money moves.</Note>}
          {available_micros !== null && available_micros < due_micros && (
            <Note tone="bad">
              Add {formatMoney(due_micros - available_micros)} to your Stripe balance, or payouts
              will be refused.
            </Note>
          )}
          <Stats columns={3}>
            <Stat label="Due now" value={formatMoney(due_micros)} hint="Past the hold" />
            <Stat
              label="Owed in all"
              value={formatMoney(owed_micros)}
              hint="With held and frozen"
            />
            <Stat
              label="Available at Stripe"
              value={available_micros === null ? 'Not known' : formatMoney(available_micros)}
            />
          </Stats>
          <Text size="sm" c="dimmed">
            Payouts draw on your available Stripe balance in US dollars. Stripe's automatic payouts
            to your bank empty it before a hold ends, so set them to manual, or keep a minimum
            balance of what is owed.
          </Text>
        </>
      )}
    </Loaded>
  );
}

function ContestedPayments() {
  return (
    <PagedTable
      label="Contested payments"
      queryKey={[]}
      fetch={(page) => api.listContestedAdPayments(page)}
      pageSize={10}
      empty="No payment has had a dispute, a fraud warning or a refund"
      columns={[
        {
          header: 'Advertiser',
          cell: ({ advertiser_id: id, advertiser_name: name }) => (
            <AccountLink kind="advertisers" account={{ id, name }} />
          ),
        },
        { header: 'Since', wideOnly: true, cell: ({ flagged_at }) => <Time at={flagged_at} /> },
        {
          header: 'Status',
          cell: ({ contest, released_at }) =>
            contest && !released_at ? (
              <Status tone="bad">{CONTESTS[contest]}</Status>
            ) : (
              <Status>{released_at ? 'Released' : 'Closed'}</Status>
            ),
        },
        { header: 'Payment', wideOnly: true, cell: (row) => row.payment_intent_id },
        {
          header: 'Cancelled',
          numeric: true,
          wideOnly: true,
          cell: (row) => formatMoney(row.cancelled_micros),
        },
        {
          header: 'Frozen',
          numeric: true,
          wideOnly: true,
          cell: (row) => formatMoney(row.frozen_micros),
        },
        {
          cell: ({ id, contest, released_at, frozen_micros, cancelled_micros }) =>
            !released_at &&
            (contest !== null || cancelled_micros > 0) && (
              <ConfirmButton
                label="Release"
                button={SMALL}
                title="Pay these earnings?"
                run={() => api.releaseContestedAdPayment(id)}
              >
                Publishers get {formatMoney(frozen_micros + cancelled_micros)}, even if you do not
                keep the advertiser's payment.
              </ConfirmButton>
            ),
        },
      ]}
    />
  );
}

function AllPayouts() {
  return (
    <PagedTable
      label="Payouts"
      queryKey={[]}
      fetch={(page) => api.listAllAdPayouts(page)}
      refreshMs={5000}
      empty="No publisher has been paid yet"
      columns={[
        {
          header: 'Publisher',
          cell: ({ publisher_id: id, publisher_name: name }) => (
            <AccountLink kind="publishers" account={{ id, name }} />
          ),
        },
        ...PAYOUT_COLUMNS.map((column) =>
          column.header === 'When' ? { ...column, wideOnly: true } : column,
        ),
        {
          cell: ({ id, can_retry, frozen_micros }) => (
            <RowActions>
              {can_retry && (
                <ActionButton {...SMALL} run={() => api.retryAdPayout(id)} done="Started">
                  Send again
                </ActionButton>
              )}
              {frozen_micros > 0 && (
                <ConfirmButton
                  label="Release"
                  button={SMALL}
                  title="Pay this money again?"
                  run={() => api.releaseAdPayout(id)}
                >
                  The {formatMoney(frozen_micros)} that came back goes out with the next payout.
                </ConfirmButton>
              )}
            </RowActions>
          ),
        },
      ]}
    />
  );
}

export default function Payouts() {
  return (
    <>
      <PageHeader
        title="Payouts"
        description="What publishers are owed, and what they were sent."
      />
      <Balance />
      <Section title="Contested payments">
        <ContestedPayments />
      </Section>
      <Section title="All payouts">
        <AllPayouts />
      </Section>
    </>
  );
}
