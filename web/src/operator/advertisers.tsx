import type { Advertiser } from '@galvan/sdk';
import { TextInput } from '@mantine/core';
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

function Credit({ advertiser: { id, name } }: { advertiser: Advertiser }) {
  return (
    <FormButton
      label="Credit"
      title={`Credit ${name}`}
      button={SMALL}
      initial={{ amount_micros: '', reason: '' }}
      submit={({ amount_micros: dollars, reason }) =>
        api.grantAdCredit(id, {
          amount_micros: Math.round(Number(dollars) * 1e6),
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

export default function Advertisers() {
  return (
    <>
      <PageHeader title="Advertisers" description="Who pays for the network's ads." />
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
