import { formatMoney, Loaded, Note, PageHeader, Stat, useApi } from '../../kit';
import { useAccountId } from '../account';
import { Report } from '../report';

export default function Earnings() {
  return (
    <Loaded query={useApi('getPublisher', useAccountId())}>
      {({ name, status, serving_enabled, balance_micros, held_micros }) => (
        <>
          <PageHeader title={name} description="Publisher" />
          {status === 'suspended' && (
            <Note tone="bad">
              The operator has suspended this account. It is neither served nor paid.
            </Note>
          )}
          {!serving_enabled && (
            <Note tone="warn">
              Your bot is served no ads until the operator switches this account on.
            </Note>
          )}
          <Report
            side="publisher"
            balance={
              <Stat
                label="Balance"
                value={formatMoney(balance_micros)}
                hint={`${formatMoney(held_micros)} still held`}
              />
            }
            nameOf={({ bot_id }) => bot_id}
          />
        </>
      )}
    </Loaded>
  );
}
