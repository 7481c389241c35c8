import type { Campaign } from '@galvan/sdk';
import { Button, SimpleGrid } from '@mantine/core';
import { Link } from 'react-router';
import {
  ActionButton,
  api,
  Dim,
  DownloadButton,
  Facts,
  formatMoney,
  formatTime,
  humanize,
  Loaded,
  Note,
  PagedTable,
  PageHeader,
  Panel,
  Section,
  Stat,
  Stats,
  Time,
  useApi,
  useParam,
} from '../../kit';
import { useAccountId } from '../account';
import { AdPreview, CampaignStatus, UNITS } from '../ad';

function Responses({ campaign: { id, advertiser_id } }: { campaign: Campaign }) {
  return (
    <Section
      title="Responses"
      actions={
        <DownloadButton
          size="xs"
          file="responses.csv"
          fetch={() => api.exportSurveyResponses(advertiser_id, id)}
        />
      }
    >
      <PagedTable
        label="Responses"
        queryKey={[id]}
        fetch={(page) => api.listSurveyResponses(advertiser_id, id, page)}
        empty="Nobody has answered yet"
        columns={[
          {
            header: 'Answers',
            cell: ({ answers }) =>
              answers.map(({ question, values }, index) => (
                <div key={index}>
                  <Dim>{question}</Dim> {values.join(', ')}
                </div>
              )),
          },
          { header: 'When', cell: ({ created_at }) => <Time at={created_at} /> },
        ]}
      />
    </Section>
  );
}

function Details({ campaign }: { campaign: Campaign }) {
  const { id, advertiser_id, status, starts_at, ends_at } = campaign;
  const isPaused = status === 'paused';
  const budget = (micros: number | null) => (micros ? `Of ${formatMoney(micros)}` : 'No limit');
  return (
    <>
      <PageHeader
        back="Campaigns"
        title={campaign.name}
        description={<CampaignStatus status={status} />}
        actions={
          <>
            <Button component={Link} to="edit" variant="default">
              Edit
            </Button>
            {campaign.review === 'approved' && (
              <ActionButton
                run={() => api[isPaused ? 'resumeCampaign' : 'pauseCampaign'](advertiser_id, id)}
              >
                {isPaused ? 'Resume' : 'Pause'}
              </ActionButton>
            )}
          </>
        }
      />
      {campaign.review === 'rejected' && (
        <Note tone="bad">The operator turned it down: {campaign.review_note}</Note>
      )}
      <Stats columns={3}>
        <Stat
          label="Spent"
          value={formatMoney(campaign.spent_micros)}
          hint={budget(campaign.total_budget_micros)}
        />
        <Stat
          label="Today"
          value={formatMoney(campaign.spent_today_micros)}
          hint={budget(campaign.daily_budget_micros)}
        />
        <Stat
          label="Bid"
          value={formatMoney(campaign.bid_micros)}
          hint={`For each ${UNITS[campaign.target_type]}`}
        />
      </Stats>
      <SimpleGrid cols={{ base: 1, md: 2 }} spacing="sm">
        <Panel title="The ad">
          <AdPreview ad={campaign} />
        </Panel>
        <Panel title="Delivery">
          <Facts
            facts={{
              'Leads to': campaign.destination_url ?? 'Its survey',
              Languages: campaign.languages.join(', ') || 'All',
              Topics: campaign.topics.map(humanize).join(', ') || 'All',
              Devices: campaign.devices.map(humanize).join(', ') || 'All',
              Pacing: campaign.pacing === 'even' ? 'Evenly over the day' : 'As fast as it can',
              Starts: starts_at ? formatTime(starts_at) : 'On approval',
              Ends: ends_at ? formatTime(ends_at) : 'When you stop it',
            }}
          />
        </Panel>
      </SimpleGrid>
      {campaign.target_type === 'surveys' && <Responses campaign={campaign} />}
    </>
  );
}

export default function CampaignPage() {
  const query = useApi('getCampaign', useAccountId(), useParam('campaignId'));
  return <Loaded query={query}>{(campaign) => <Details campaign={campaign} />}</Loaded>;
}
