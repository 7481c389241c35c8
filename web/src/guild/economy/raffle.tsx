import type { Raffle } from '@galvan/sdk';
import {
  api,
  ChannelLabel,
  ConfirmButton,
  DataTable,
  Dim,
  DownloadButton,
  Facts,
  formatCount,
  formatPoints,
  Loaded,
  MemberLabel,
  PagedTable,
  PageHeader,
  Panel,
  plural,
  Points,
  RoleLabel,
  Section,
  Stat,
  State,
  Stats,
  Time,
  useApi,
  useGuildId,
  useParam,
} from '../../kit';
import { RaffleForm } from './raffle-form';

function Actions({ raffle }: { raffle: Raffle }) {
  const guildId = useGuildId();
  if (raffle.status === 'ended') {
    return (
      <DownloadButton file="draw.json" fetch={() => api.getRaffleDraw(guildId, raffle.id)}>
        Proof of the draw
      </DownloadButton>
    );
  }
  if (raffle.status === 'cancelled') return null;
  return (
    <>
      <RaffleForm raffle={raffle} />
      <ConfirmButton
        label="Cancel and refund"
        title="Cancel this raffle?"
        danger
        run={() => api.cancelRaffle(guildId, raffle.id)}
        done="Everyone is refunded"
      >
        Everyone gets back what they paid, and nobody wins.
      </ConfirmButton>
      <ConfirmButton
        label="Draw now"
        title="End this raffle now?"
        run={() => api.endRaffle(guildId, raffle.id)}
        done="The raffle is drawn"
      >
        The winners are drawn, paid and announced. This cannot be undone.
      </ConfirmButton>
    </>
  );
}

function Terms({ raffle }: { raffle: Raffle }) {
  const boosts = raffle.role_multipliers.map(({ role_id, multiplier }) => (
    <div key={role_id}>
      <RoleLabel id={role_id} /> × {multiplier}
    </div>
  ));
  return (
    <Panel>
      <Facts
        facts={{
          Status: <State status={raffle.status} />,
          [raffle.closed_at ? 'Closed' : 'Ends']: (
            <Time at={raffle.closed_at ?? raffle.ends_at} exact />
          ),
          Channel: <ChannelLabel id={raffle.channel_id} />,
          'Required role': <RoleLabel id={raffle.required_role_id} />,
          'Extra tickets': boosts.length > 0 ? boosts : <Dim>None</Dim>,
          'Must follow on X': raffle.required_follows.join(', ') || <Dim>Nobody</Dim>,
          'SHA-256 of the seed': raffle.seed_hash,
          Seed: raffle.seed ?? <Dim>Secret until the draw</Dim>,
        }}
      />
    </Panel>
  );
}

function Winners({ raffleId }: { raffleId: string }) {
  return (
    <Section title="The draw">
      <Loaded query={useApi('getRaffleDraw', useGuildId(), raffleId)}>
        {({ drawn }) => (
          <DataTable
            label="The draw"
            rows={drawn}
            empty="Nobody could win"
            columns={[
              { header: 'Round', width: 80, cell: ({ round }) => round },
              { header: 'Member', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
              {
                header: 'Prize',
                numeric: true,
                cell: ({ prize }) =>
                  prize ? <Points amount={prize} signed /> : <Dim>Skipped</Dim>,
              },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}

export default function RafflePage() {
  const [guildId, raffleId] = [useGuildId(), useParam('raffleId')];
  return (
    <Loaded query={useApi('getRaffle', guildId, raffleId)}>
      {(raffle) => (
        <>
          <PageHeader
            back="Raffles"
            title={raffle.name}
            description={raffle.description}
            actions={<Actions raffle={raffle} />}
          />
          <Stats>
            <Stat label="Pot" value={formatPoints(raffle.pot)} />
            <Stat label="Cost" value={formatPoints(raffle.cost)} />
            <Stat
              label="Entered"
              value={formatCount(raffle.entrant_count)}
              hint={plural(raffle.ticket_count, 'ticket')}
            />
            <Stat label="Winners" value={raffle.winner_count} />
          </Stats>
          <Terms raffle={raffle} />
          {raffle.seed && <Winners raffleId={raffleId} />}
          <Section title="Entries">
            <PagedTable
              label="Entries"
              queryKey={[guildId, raffleId]}
              fetch={(page) => api.listRaffleEntries(guildId, raffleId, page)}
              empty="Nobody has entered"
              columns={[
                { header: 'Member', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
                {
                  header: 'Entered',
                  wideOnly: true,
                  cell: ({ created_at }) => <Time at={created_at} />,
                },
                { header: 'Tickets', numeric: true, cell: ({ tickets }) => tickets },
                { header: 'Paid', numeric: true, cell: ({ paid }) => <Points amount={paid} /> },
              ]}
            />
          </Section>
        </>
      )}
    </Loaded>
  );
}
