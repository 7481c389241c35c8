import type { Advertiser } from '@galvan/sdk';
import { TextInput } from '@mantine/core';
import { microsOf } from '../ads/account';
import {
  api,
  formatMoney,
  FormButton,
  PagedTable,
  PageHeader,
  RowActions,
  SMALL,
  Time,
} from '../kit';
import { AccountLink, Suspension } from './ad-account';
import { MoneyAlerts } from './money-alerts';

function Credit({ advertiser: { id, name } }: { advertiser: Advertiser }) {
  return (
    <FormButton
      label="Credit"
      title={`Credit ${name}`}
      button={SMALL}
      initial={{ amount_micros: '', reason: '' }}
      submit={({ amount_micros: dollars, reason }) =>
        api.grantAdCredit(id, {
          amount_micros: microsOf(dollars),
          reason: reason || undefined,
        })
      }
      done="Credited"
    >
      {(form) => (
        <>
          <TextInput
            label="Dollars"
            type="number"
            min={0.01}
            step={0.01}
            required
            {...form.text('amount_micros')}
          />
          <TextInput label="Reason" {...form.text('reason')} />
        </>
      )}
    </FormButton>
  );
}

function Correction({ advertiser: { id, name, balance_micros } }: { advertiser: Advertiser }) {
  return (
    <FormButton
      label="Lower"
      title={`Lower the credit of ${name}`}
      submitLabel="Lower the credit"
      button={SMALL}
      initial={{ amount_micros: '', reason: '' }}
      submit={({ amount_micros: dollars, reason }) =>
        api.correctAdCredit(id, { amount_micros: microsOf(dollars), reason })
      }
      done="Lowered"
    >
      {(form) => (
        <>
          <TextInput
            label="Dollars to take away"
            description={`The credit is ${formatMoney(balance_micros)}. This refunds nothing.`}
            type="number"
            min={0}
            step="any"
            required
            {...form.text('amount_micros')}
          />
          <TextInput
            label="Reason"
            description="The advertiser sees it."
            required
            {...form.text('reason')}
          />
        </>
      )}
    </FormButton>
  );
}

export default function Advertisers() {
  return (
    <>
      <PageHeader title="Advertisers" description="Who pays for the network's ads." />
      <MoneyAlerts />
      <PagedTable
        label="Advertisers"
        queryKey={[]}
        fetch={(page) => api.listAdvertisers(page)}
        empty="No advertiser has signed up"
        columns={[
          {
            header: 'Advertiser',
            cell: (account) => <AccountLink kind="advertisers" account={account} />,
          },
          {
            header: 'Signed up',
            wideOnly: true,
            cell: ({ created_at }) => <Time at={created_at} />,
          },
          {
            header: 'Balance',
            numeric: true,
            cell: ({ balance_micros }) => formatMoney(balance_micros),
          },
          {
            cell: (advertiser) => (
              <RowActions>
                <Credit advertiser={advertiser} />
                <Correction advertiser={advertiser} />
                <Suspension
                  account={advertiser}
                  update={(id, changes) => api.updateAdvertiser(id, changes)}
                />
              </RowActions>
            ),
          },
        ]}
      />
    </>
  );
}
