import {
  api,
  formatCount,
  NameLink,
  PagedTable,
  PageHeader,
  Points,
  State,
  Time,
  useGuildId,
} from '../../kit';
import { RaffleForm } from './raffle-form';

export default function Raffles() {
  const guildId = useGuildId();
  return (
    <>
      <PageHeader
        title="Raffles"
        description="Members pay to enter, and the winners share the pot."
        actions={<RaffleForm />}
      />
      <PagedTable
        label="Raffles"
        queryKey={[guildId]}
        fetch={(page) => api.listRaffles(guildId, page)}
        empty="No raffles yet"
        columns={[
          { header: 'Raffle', cell: ({ id, name }) => <NameLink to={id}>{name}</NameLink> },
          { header: 'Status', cell: ({ status }) => <State status={status} /> },
          {
            header: 'Ends',
            wideOnly: true,
            cell: ({ closed_at, ends_at }) => <Time at={closed_at ?? ends_at} />,
          },
          {
            header: 'Cost',
            numeric: true,
            wideOnly: true,
            cell: ({ cost }) => <Points amount={cost} />,
          },
          {
            header: 'Entered',
            numeric: true,
            wideOnly: true,
            cell: ({ entrant_count }) => formatCount(entrant_count),
          },
          { header: 'Pot', numeric: true, cell: ({ pot }) => <Points amount={pot} /> },
        ]}
      />
    </>
  );
}
