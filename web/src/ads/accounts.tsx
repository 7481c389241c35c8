import type { OwnAdAccount, OwnAdAccounts } from '@galvan/sdk';
import { Anchor, Box, Checkbox, Group, SimpleGrid, Text, TextInput } from '@mantine/core';
import { ChevronRight } from 'lucide-react';
import { Link } from 'react-router';
import { api, FormButton, Loaded, Note, PageHeader, Panel, ShownOnce, useApi } from '../kit';

const SIDES = {
  advertiser: {
    title: 'Advertise',
    description: 'Show your ad in other bots, and pay by the view, click, join or survey.',
    label: 'Become an advertiser',
  },
  publisher: {
    title: 'Publish',
    description: 'Show ads in your own bot, and earn 35% to 45% of what advertisers pay.',
    label: 'Become a publisher',
  },
};

const TO_ACCEPT = ['terms', 'privacy', 'refunds'];

function Side({ kind, own }: { kind: OwnAdAccount['kind']; own: OwnAdAccounts }) {
  const { title, description, label } = SIDES[kind];
  const accounts = own.accounts.filter((account) => account.kind === kind);
  const toAccept = (useApi('listPolicies').data?.data ?? []).filter((policy) =>
    TO_ACCEPT.includes(policy.kind),
  );
  return (
    <Panel title={title} description={description}>
      {accounts.map(({ id, name }) => (
        <Box
          key={id}
          component={Link}
          to={`/ads/${kind}s/${id}`}
          className="panel panel-link"
          p="sm"
        >
          <Group wrap="nowrap">
            <Text fw={550} truncate flex={1}>
              {name}
            </Text>
            <ChevronRight size={17} />
          </Group>
        </Box>
      ))}
      {own.sign_ups_open && (
        <FormButton
          label={accounts.length > 0 ? `Add another ${kind}` : label}
          submitLabel="Open the account"
          button={{ variant: accounts.length > 0 ? 'default' : 'filled', w: 'fit-content' }}
          initial={{ name: '', accepts_terms: false }}
          submit={(values) => api.openOwnAdAccount({ kind, ...values })}
          receipt={({ api_key }) => <ShownOnce value={api_key} label="API key" />}
        >
          {(form) => (
            <>
              <TextInput
                label="Name"
                description="Your business or your bot."
                required
                data-autofocus
                {...form.text('name')}
              />
              {toAccept.length > 0 && (
                <Checkbox
                  required
                  label={
                    <>
                      I accept:
                      {toAccept.map(({ label, url }) => (
                        <Anchor
                          key={label}
                          href={url}
                          target="_blank"
                          inherit
                          underline="always"
                          ml={8}
                        >
                          {label}
                        </Anchor>
                      ))}
                    </>
                  }
                  {...form.check('accepts_terms')}
                />
              )}
            </>
          )}
        </FormButton>
      )}
    </Panel>
  );
}

export default function Accounts() {
  return (
    <>
      <PageHeader
        title="Ad network"
        description="Ads run in other people's bots. Galvan's own shows none."
      />
      <Loaded query={useApi('getOwnAdAccounts')}>
        {(own) => (
          <>
            {!own.sign_ups_open && <Note>Here the operator opens accounts. Ask them for one.</Note>}
            <SimpleGrid cols={{ base: 1, md: 2 }} spacing="sm">
              <Side kind="advertiser" own={own} />
              <Side kind="publisher" own={own} />
            </SimpleGrid>
          </>
        )}
      </Loaded>
    </>
  );
}
