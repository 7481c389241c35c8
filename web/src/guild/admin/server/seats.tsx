import type { License, OwnSeat } from '@galvan/sdk';
import {
  ActionButton,
  api,
  ConfirmButton,
  DataTable,
  Dim,
  Empty,
  formatDate,
  humanize,
  Loaded,
  MemberLabel,
  RowActions,
  Section,
  SMALL,
  Status,
  useApi,
  useGuildId,
} from '../../../kit';

const TONES = {
  active: 'good',
  trialing: 'info',
  pending: 'warn',
  past_due: 'bad',
  suspended: 'bad',
  ended: 'plain',
} as const;

export function ServerSeats({ seats }: Pick<License, 'seats'>) {
  return (
    <Section title="Seats in this server" description="The best of them sets the tier.">
      <DataTable
        label="Seats in this server"
        rows={seats}
        empty={
          <Empty title="No seat is active here">
            A seat is one subscription. Its holder can move it between servers.
          </Empty>
        }
        columns={[
          { header: 'Tier', cell: ({ tier }) => humanize(tier) },
          { header: 'Holder', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
          { header: 'From', wideOnly: true, cell: ({ provider }) => humanize(provider) },
          {
            header: 'Ends',
            cell: ({ ends_at }) => (ends_at ? formatDate(ends_at) : <Dim>Open</Dim>),
          },
        ]}
      />
    </Section>
  );
}

function SeatActions({ seat }: { seat: OwnSeat }) {
  const guildId = useGuildId();
  const isHere = seat.guild_id === guildId;
  return (
    <RowActions>
      {seat.provider === 'stripe' && (
        <ActionButton
          {...SMALL}
          run={() => api.createOwnPortalLink(seat.id)}
          onDone={({ url }) => location.assign(url)}
        >
          Manage
        </ActionButton>
      )}
      {!seat.pinned && (
        <ConfirmButton
          label={isHere ? 'Free' : 'Use here'}
          title={isHere ? 'Take this seat out of the server?' : 'Use this seat here?'}
          button={SMALL}
          run={() =>
            isHere
              ? api.deactivateSeat(guildId, seat.id)
              : api.activateSeat(guildId, seat.id, { move: true })
          }
          done={({ tier }) => `This server's tier is now ${humanize(tier)}.`}
        >
          {seat.guild_id
            ? `${seat.guild_name ?? 'The other server'} loses the tier that it gives. Nothing is deleted, and the subscription goes on.`
            : `This server gets the ${humanize(seat.tier)} tier.`}
        </ConfirmButton>
      )}
    </RowActions>
  );
}

export function OwnSeats() {
  return (
    <Loaded query={useApi('listOwnSeats')}>
      {({ data }) =>
        data.length > 0 && (
          <Section title="Your seats" description="Only you see these.">
            <DataTable
              label="Your seats"
              rows={data}
              empty="You hold no seat"
              columns={[
                {
                  header: 'Tier',
                  cell: ({ tier, status }) => (
                    <>
                      {humanize(tier)} <Status tone={TONES[status]}>{humanize(status)}</Status>
                    </>
                  ),
                },
                {
                  header: 'Server',
                  cell: ({ guild_id, guild_name }) => guild_name ?? guild_id ?? <Dim>Free</Dim>,
                },
                {
                  header: 'Renews',
                  wideOnly: true,
                  cell: ({ renews_at }) => (renews_at ? formatDate(renews_at) : <Dim>No</Dim>),
                },
                { cell: (seat) => <SeatActions seat={seat} /> },
              ]}
            />
          </Section>
        )
      }
    </Loaded>
  );
}
