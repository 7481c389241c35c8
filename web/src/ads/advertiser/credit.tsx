import { NumberInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { api, apiQuery, FormButton, formatMoney, Loaded, PageHeader, Stat } from '../../kit';
import { KeyPanel, microsOf, Transactions, useAccountId } from '../account';

const ORDER: { dollars: string | number } = { dollars: 50 };

export default function Credit() {
  const accountId = useAccountId();
  // A payment is confirmed some seconds after the buyer is back.
  const query = useQuery({ ...apiQuery('getAdvertiser', accountId), refetchInterval: 3000 });
  return (
    <>
      <PageHeader
        title="Credit and key"
        description="Campaigns are paid from credit, and stop when it runs out."
        actions={
          <FormButton
            label="Add credit"
            submitLabel="Go to checkout"
            initial={ORDER}
            submit={({ dollars }) =>
              api.buyAdCredit(accountId, { amount_micros: microsOf(dollars) })
            }
            onDone={({ url }) => url && location.assign(url)}
          >
            {(form) => (
              <NumberInput
                label="Amount"
                prefix="$"
                min={1}
                max={100_000}
                decimalScale={2}
                required
                data-autofocus
                {...form.field('dollars')}
              />
            )}
          </FormButton>
        }
      />
      <Loaded query={query}>
        {({ balance_micros }) => (
          <>
            <Stat label="Credit" value={formatMoney(balance_micros)} />
            <Transactions list="listAdvertiserTransactions" />
            <KeyPanel replace="replaceAdvertiserKey" />
          </>
        )}
      </Loaded>
    </>
  );
}
