import type { Seat } from '@galvan/sdk';
import { Anchor } from '@mantine/core';
import { Link } from 'react-router';
import {
  ActionButton,
  api,
  ConfirmButton,
  Dim,
  Empty,
  humanize,
  PagedTable,
  PageHeader,
  SMALL,
  Status,
  Time,
  type Tone,
} from '../kit';
import { GrantSeat } from './grant-seat';

const TONES: Record<Seat['status'], Tone> = {
  pending: 'info',
  trialing: 'info',
  active: 'good',
  past_due: 'warn',
  suspended: 'bad',
  ended: 'plain',
};

export default function Seats() {
  return (
    <>
      <PageHeader
        title="Licences"
        description="A seat gives one server its tier. It is bought in a store, or granted here."
        actions={
          <>
            <ActionButton run={() => api.reconcileSeats({})} done="Comparing with the stores">
              Compare with the stores
            </ActionButton>
            <GrantSeat />
          </>
        }
      />
      <PagedTable
        label="Seats"
        queryKey={[]}
        fetch={(page) => api.listSeats(page)}
        empty={<Empty title="No seats yet">Until a server has one, it has the default tier.</Empty>}
        columns={[
          { header: 'Tier', cell: ({ tier }) => humanize(tier) },
          {
            header: 'Status',
            cell: ({ status }) => <Status tone={TONES[status]}>{humanize(status)}</Status>,
          },
          {
            header: 'Server',
            cell: ({ guild_id: id }) =>
              id ? (
                <Anchor component={Link} to={`/servers/${id}`} inherit>
                  {id}
                </Anchor>
              ) : (
                <Dim>Not in use</Dim>
              ),
          },
          {
            header: 'Holder',
            wideOnly: true,
            cell: ({ user_id }) => <Dim>{user_id ?? 'None'}</Dim>,
          },
          {
            header: 'From',
            wideOnly: true,
            cell: ({ provider, note }) => (
              <>
                {humanize(provider)} <Dim>{note}</Dim>
              </>
            ),
          },
          { header: 'Ends', wideOnly: true, cell: ({ ends_at }) => <Time at={ends_at} /> },
          {
            cell: ({ id, provider, status }) =>
              provider === 'operator' &&
              status !== 'ended' && (
                <ConfirmButton
                  label="End"
                  button={SMALL}
                  danger
                  title="End this seat?"
                  run={() => api.endSeat(id)}
                >
                  Its server loses the tier at once. Nothing is deleted.
                </ConfirmButton>
              ),
          },
        ]}
      />
    </>
  );
}
