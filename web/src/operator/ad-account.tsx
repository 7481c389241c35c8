import type { Advertiser } from '@galvan/sdk';
import { Anchor, Group } from '@mantine/core';
import { Link } from 'react-router';
import { ActionButton, ConfirmButton, SMALL, Status } from '../kit';

type Account = Pick<Advertiser, 'id' | 'name' | 'status'>;

export function AccountLink({
  kind,
  account,
}: {
  kind: 'publishers' | 'advertisers';
  account: Omit<Account, 'status'> & Partial<Account>;
}) {
  return (
    <Group gap="xs">
      <Anchor component={Link} to={`/ads/${kind}/${account.id}`} inherit c="inherit">
        {account.name}
      </Anchor>
      {account.status === 'suspended' && <Status tone="bad">Suspended</Status>}
    </Group>
  );
}

interface SuspensionProps {
  account: Account;
  update: (id: string, changes: Pick<Account, 'status'>) => Promise<unknown>;
}

export function Suspension({ account: { id, name, status }, update }: SuspensionProps) {
  return status === 'suspended' ? (
    <ActionButton {...SMALL} run={() => update(id, { status: 'active' })} done="Restored">
      Restore
    </ActionButton>
  ) : (
    <ConfirmButton
      label="Suspend"
      button={SMALL}
      danger
      title={`Suspend ${name}?`}
      run={() => update(id, { status: 'suspended' })}
    >
      Its ads stop at once. Its balance stays, and none of it is paid out.
    </ConfirmButton>
  );
}
