import { Button } from '@mantine/core';
import { Megaphone } from 'lucide-react';
import { Link } from 'react-router';
import { api, Empty, formatMoney, PagedTable, PageHeader } from '../../kit';
import { useAccountId } from '../account';
import { CampaignStatus, UNITS } from '../ad';

export default function Campaigns() {
  const accountId = useAccountId();
  return (
    <>
      <PageHeader
        title="Campaigns"
        description="Each runs once the operator has reviewed it."
        actions={
          <Button component={Link} to="new">
            New campaign
          </Button>
        }
      />
      <PagedTable
        label="Campaigns"
        queryKey={[accountId]}
        fetch={(page) => api.listCampaigns(accountId, page)}
        empty={
          <Empty icon={Megaphone} title="No campaigns yet">
            A banner, a button and a bid are all that one needs.
          </Empty>
        }
        columns={[
          {
            header: 'Campaign',
            cell: ({ id, name }) => (
              <Link to={id} className="quiet-link">
                {name}
              </Link>
            ),
          },
          { header: 'Status', cell: ({ status }) => <CampaignStatus status={status} /> },
          {
            header: 'Bid',
            wideOnly: true,
            cell: (row) => `${formatMoney(row.bid_micros)} a ${UNITS[row.target_type]}`,
          },
          {
            header: 'Today',
            numeric: true,
            wideOnly: true,
            cell: (row) => formatMoney(row.spent_today_micros),
          },
          { header: 'Spent', numeric: true, cell: (row) => formatMoney(row.spent_micros) },
        ]}
      />
    </>
  );
}
