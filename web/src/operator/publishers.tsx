import type { Publisher } from '@galvan/sdk';
import { NumberInput, Switch, TextInput } from '@mantine/core';
import {
  api,
  formatCount,
  formatMoney,
  FormButton,
  humanize,
  PagedTable,
  PageHeader,
  RowActions,
  SMALL,
  Status,
} from '../kit';
import { AccountLink, Suspension } from './ad-account';
import { MoneyAlerts } from './money-alerts';

function Edit({ publisher }: { publisher: Publisher }) {
  const { id, name, serving_enabled, captcha_required, max_bots, stripe_account_id } = publisher;
  return (
    <FormButton
      label="Edit"
      title={name}
      submitLabel="Save"
      button={SMALL}
      initial={{
        serving_enabled,
        captcha_required,
        max_bots,
        stripe_account_id: stripe_account_id ?? '',
      }}
      submit={(values) =>
        api.updatePublisher(id, { ...values, stripe_account_id: values.stripe_account_id || null })
      }
      done="Saved"
    >
      {(form) => (
        <>
          <Switch label="Serve ads" {...form.check('serving_enabled')} />
          <Switch label="Require a captcha" {...form.check('captcha_required')} />
          <NumberInput
            label="Most bots"
            allowDecimal={false}
            {...form.field('max_bots')}
            onChange={(value) => form.set({ max_bots: Number(value) })}
          />
          <TextInput
            label="Stripe account for payouts"
            placeholder="acct_…"
            {...form.text('stripe_account_id')}
          />
        </>
      )}
    </FormButton>
  );
}

export default function Publishers() {
  return (
    <>
      <PageHeader
        title="Publishers"
        description="Bots that show the network's ads, and what they have earned."
      />
      <MoneyAlerts />
      <PagedTable
        label="Publishers"
        queryKey={[]}
        fetch={(page) => api.listPublishers(page)}
        empty="No publisher has signed up"
        columns={[
          {
            header: 'Publisher',
            cell: (account) => <AccountLink kind="publishers" account={account} />,
          },
          {
            header: 'Rate tier',
            wideOnly: true,
            cell: ({ rate_tier, serving_enabled }) =>
              serving_enabled ? (
                <Status>{humanize(rate_tier)}</Status>
              ) : (
                <Status tone="warn">Not serving</Status>
              ),
          },
          {
            header: 'Bots',
            numeric: true,
            wideOnly: true,
            cell: ({ bot_count }) => formatCount(bot_count),
          },
          {
            header: 'Held',
            numeric: true,
            wideOnly: true,
            cell: ({ held_micros }) => formatMoney(held_micros),
          },
          {
            header: 'Frozen',
            numeric: true,
            wideOnly: true,
            cell: ({ frozen_micros }) => formatMoney(frozen_micros),
          },
          {
            header: 'Balance',
            numeric: true,
            cell: ({ balance_micros }) => formatMoney(balance_micros),
          },
          {
            cell: (publisher) => (
              <RowActions>
                <Edit publisher={publisher} />
                <Suspension
                  account={publisher}
                  update={(id, changes) => api.updatePublisher(id, changes)}
                />
              </RowActions>
            ),
          },
        ]}
      />
    </>
  );
}
