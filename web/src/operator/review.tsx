import type { Campaign } from '@galvan/sdk';
import { Group, List, SimpleGrid, Textarea } from '@mantine/core';
import { CircleCheck } from 'lucide-react';
import { AdPreview } from '../ads/ad';
import {
  ActionButton,
  api,
  Dim,
  Empty,
  Facts,
  formatMoney,
  FormButton,
  humanize,
  Loaded,
  PagedTable,
  PageHeader,
  PageTabs,
  Panel,
  Status,
  Time,
  useApi,
} from '../kit';

function Reject({ id }: { id: string }) {
  return (
    <FormButton
      label="Reject"
      title="Reject this campaign"
      danger
      button={{ variant: 'default', size: 'xs' }}
      initial={{ reason: '' }}
      submit={(values) => api.rejectCampaign(id, values)}
      done="Rejected"
    >
      {(form) => (
        <Textarea
          label="Reason"
          description="The advertiser reads this."
          required
          {...form.text('reason')}
        />
      )}
    </FormButton>
  );
}

function Candidate({ campaign }: { campaign: Campaign }) {
  const { id, revision, questions } = campaign;
  const advertiser = useApi('getAdvertiser', campaign.advertiser_id).data;
  return (
    <Panel title={campaign.name}>
      <SimpleGrid cols={{ base: 1, md: 2 }}>
        <Facts
          facts={{
            Advertiser: advertiser?.name ?? '…',
            'Pays for': `${humanize(campaign.target_type)}, ${formatMoney(campaign.bid_micros)} each`,
            'Leads to': campaign.destination_url ?? 'Its survey',
            Banner: campaign.banner_url,
            Languages: campaign.languages.join(', ') || 'Any',
            Topics: campaign.topics.join(', ') || 'Any',
            ...(questions.length > 0 && {
              Questions: (
                <List type="ordered" size="sm">
                  {questions.map(({ prompt, options }, index) => (
                    <List.Item key={index}>
                      {prompt} <Dim>{options.join(' / ')}</Dim>
                    </List.Item>
                  ))}
                </List>
              ),
            }),
          }}
        />
        <AdPreview ad={campaign} />
      </SimpleGrid>
      <Group justify="flex-end" gap="xs">
        <Reject id={id} />
        {/* The revision makes sure that what is approved is what was seen. */}
        <ActionButton
          variant="filled"
          size="xs"
          run={() => api.approveCampaign(id, { revision })}
          done="Approved"
        >
          Approve
        </ActionButton>
      </Group>
    </Panel>
  );
}

function Waiting() {
  return (
    <Loaded query={useApi('listAllCampaigns', { review: 'pending' })}>
      {({ data, next_cursor: hasMore }) => (
        <>
          {data.length === 0 && <Empty icon={CircleCheck} title="Nothing is waiting for review" />}
          {data.map((campaign) => (
            <Candidate key={campaign.id} campaign={campaign} />
          ))}
          {hasMore && <Dim>More appear as these are decided.</Dim>}
        </>
      )}
    </Loaded>
  );
}

function Decided({ review }: { review: 'approved' | 'rejected' }) {
  const isApproved = review === 'approved';
  return (
    <PagedTable
      label="Campaigns"
      queryKey={[review]}
      fetch={(page) => api.listAllCampaigns({ ...page, review })}
      empty={`No campaign has been ${review}`}
      columns={[
        { header: 'Campaign', cell: ({ name }) => name },
        isApproved
          ? {
              header: 'Status',
              cell: ({ status }) => (
                <Status tone={status === 'active' ? 'good' : 'plain'}>{humanize(status)}</Status>
              ),
            }
          : { header: 'Reason', cell: ({ review_note }) => <Dim>{review_note}</Dim> },
        { header: 'Created', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
        {
          header: 'Spent',
          numeric: true,
          wideOnly: true,
          cell: ({ spent_micros }) => formatMoney(spent_micros),
        },
        { cell: ({ id }) => isApproved && <Reject id={id} /> },
      ]}
    />
  );
}

export default function Review() {
  return (
    <>
      <PageHeader title="Campaign review" description="A campaign runs only once it is approved." />
      <PageTabs
        tabs={{
          Waiting: <Waiting />,
          Approved: <Decided review="approved" />,
          Rejected: <Decided review="rejected" />,
        }}
      />
    </>
  );
}
