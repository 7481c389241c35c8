import { Button } from '@mantine/core';
import { Link } from 'react-router';
import { formatMoney, Loaded, Note, PageHeader, Stat, useApi } from '../../kit';
import { useAccountId } from '../account';
import { Report } from '../report';

function CampaignLink({ id }: { id: string }) {
  const name = useApi('getCampaign', useAccountId(), id).data?.name;
  return (
    <Link to={`campaigns/${id}`} className="quiet-link">
      {name ?? id}
    </Link>
  );
}

export default function Spending() {
  return (
    <Loaded query={useApi('getAdvertiser', useAccountId())}>
      {({ name, status, balance_micros }) => (
        <>
          <PageHeader
            title={name}
            description="Advertiser"
            actions={
              <Button component={Link} to="campaigns/new">
                New campaign
              </Button>
            }
          />
          {status === 'suspended' && (
            <Note tone="bad">
              The operator has suspended this account, so its campaigns do not run.
            </Note>
          )}
          <Report
            side="advertiser"
            balance={
              <Stat label="Credit" value={formatMoney(balance_micros)} hint="Left to spend" />
            }
            nameOf={({ campaign_id = '' }) => <CampaignLink id={campaign_id} />}
          />
        </>
      )}
    </Loaded>
  );
}
