import type { Campaign } from '@galvan/sdk';
import {
  Button,
  ColorInput,
  Grid,
  MultiSelect,
  NumberInput,
  SimpleGrid,
  Stack,
  TagsInput,
  Text,
  TextInput,
} from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useNavigate } from 'react-router';
import {
  api,
  Choice,
  type Form,
  humanize,
  Loaded,
  PageHeader,
  Panel,
  useApi,
  useForm,
  useParam,
} from '../../kit';
import { useAccountId } from '../account';
import { AdPreview, UNITS } from '../ad';
import { bodyOf, type Draft, draftOf, paysForJoining } from './draft';
import { Questions } from './questions';

const TYPES = {
  views: 'Views',
  clicks: 'Clicks',
  joins: 'Joins',
  stays: 'Stays',
  surveys: 'Surveys',
};
const PACINGS = { even: 'Spend evenly', asap: 'Spend as fast as possible' };
const DOLLARS = { prefix: '$', allowNegative: false, decimalScale: 6 };

function labelled<Value extends string>(values: Value[]) {
  return values.map((value) => ({ value, label: humanize(value) }));
}

function Targets({ form }: { form: Form<Draft> }) {
  const { topics = [], devices = [] } = useApi('getAdVocabulary').data ?? {};
  return (
    <>
      <MultiSelect label="Topics" data={labelled(topics)} {...form.field('topics')} />
      <MultiSelect label="Devices" data={labelled(devices)} {...form.field('devices')} />
    </>
  );
}

function creative(form: Form<Draft>, isNew: boolean) {
  const { target_type: type } = form.values;
  const isJoin = paysForJoining(form.values);
  return (
    <Panel
      title="The ad"
      description={!isNew && 'A change to it sends the campaign back to review.'}
    >
      {isNew && <Choice label="Pay for" options={TYPES} {...form.field('target_type')} />}
      <TextInput
        label="Name"
        description="Only you and the operator see it."
        required
        {...form.text('name')}
      />
      <TextInput
        label="Banner address"
        type="url"
        placeholder="https://"
        required
        {...form.text('banner_url')}
      />
      <SimpleGrid cols={2}>
        <TextInput label="Button" required {...form.text('button_name')} />
        <ColorInput label="Colour" withEyeDropper={false} {...form.field('embed_color')} />
      </SimpleGrid>
      <TextInput
        label={isJoin ? 'Invite' : 'Destination'}
        type="url"
        placeholder={isJoin ? 'https://discord.gg/' : 'https://'}
        required={type !== 'surveys'}
        {...form.text('destination_url')}
      />
      {isJoin && (
        <TextInput
          label="Server id"
          description="The bot must be in it, to confirm joins."
          required
          {...form.text('target_guild_id')}
        />
      )}
      {type === 'stays' && (
        <NumberInput
          label="Hours that a member must stay"
          required
          allowNegative={false}
          {...form.field('stay_seconds')}
        />
      )}
      {type === 'surveys' && <Questions {...form.field('questions')} />}
    </Panel>
  );
}

function delivery(form: Form<Draft>) {
  return (
    <>
      <Panel title="Budget">
        <SimpleGrid cols={{ base: 1, xs: 3 }}>
          <NumberInput
            {...DOLLARS}
            label={`Bid for a ${UNITS[form.values.target_type]}`}
            required
            {...form.field('bid_micros')}
          />
          <NumberInput
            {...DOLLARS}
            label="Daily budget"
            placeholder="No limit"
            {...form.field('daily_budget_micros')}
          />
          <NumberInput
            {...DOLLARS}
            label="Total budget"
            placeholder="No limit"
            {...form.field('total_budget_micros')}
          />
        </SimpleGrid>
        <Choice label="Pacing" options={PACINGS} {...form.field('pacing')} />
        <SimpleGrid cols={{ base: 1, xs: 2 }}>
          <TextInput type="datetime-local" label="Starts" {...form.text('starts_at')} />
          <TextInput type="datetime-local" label="Ends" {...form.text('ends_at')} />
        </SimpleGrid>
      </Panel>
      <Panel title="Audience" description="Leave a field empty for everyone.">
        <TagsInput
          label="Languages"
          description="Two-letter codes, such as en."
          {...form.field('languages')}
        />
        <Targets form={form} />
      </Panel>
    </>
  );
}

function Editor({ campaign }: { campaign?: Campaign }) {
  const accountId = useAccountId();
  const navigate = useNavigate();
  const form = useForm(
    draftOf(campaign),
    (draft) =>
      campaign
        ? api.updateCampaign(accountId, campaign.id, bodyOf(draft))
        : api.createCampaign(accountId, { ...bodyOf(draft), target_type: draft.target_type }),
    {
      done: 'The campaign is saved.',
      onDone: ({ id }) => void navigate(`/ads/advertisers/${accountId}/campaigns/${id}`),
    },
  );
  // A half-typed address is not worth fetching.
  const [banner_url] = useDebouncedValue(form.values.banner_url, 800);

  return (
    <>
      <PageHeader
        back={campaign?.name ?? 'Campaigns'}
        title={campaign ? 'Edit the campaign' : 'New campaign'}
      />
      <form onSubmit={form.onSubmit}>
        <Grid gap="sm">
          <Grid.Col span={{ base: 12, md: 7 }}>
            <Stack gap="sm">
              {creative(form, !campaign)}
              {delivery(form)}
            </Stack>
          </Grid.Col>
          <Grid.Col span={{ base: 12, md: 5 }}>
            <Stack pos="sticky" top={72} gap="sm">
              <Panel title="Preview">
                <AdPreview ad={{ ...form.values, banner_url }} />
                <Text size="xs" c="dimmed">
                  A publisher&apos;s bot may frame it a little differently.
                </Text>
              </Panel>
              {form.rest()}
              <Button type="submit" size="md" loading={form.isPending}>
                {campaign ? 'Save' : 'Submit for review'}
              </Button>
            </Stack>
          </Grid.Col>
        </Grid>
      </form>
    </>
  );
}

function Existing({ id }: { id: string }) {
  return (
    <Loaded query={useApi('getCampaign', useAccountId(), id)}>
      {(campaign) => <Editor campaign={campaign} />}
    </Loaded>
  );
}

export default function EditorPage() {
  const id = useParam('campaignId');
  return id ? <Existing id={id} /> : <Editor />;
}
