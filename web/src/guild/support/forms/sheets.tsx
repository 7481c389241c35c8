import type { SheetsStatus } from '@galvan/sdk';
import { Anchor, Button, TextInput } from '@mantine/core';
import {
  api,
  ConfirmButton,
  Dim,
  Facts,
  FormButton,
  Loaded,
  Note,
  PageHeader,
  Panel,
  plural,
  Time,
  useAction,
  useApi,
  useGuildId,
} from '../../../kit';

const PLAIN = { variant: 'default' };

function Connect({ status }: { status: SheetsStatus }) {
  const guildId = useGuildId();
  return (
    <>
      {status.shared_drive && (
        <FormButton
          label={status.connection?.managed ? 'Share' : 'Have one made'}
          button={PLAIN}
          initial={{ email: '' }}
          submit={(body) => api.connectSheet(guildId, body)}
          done="Shared"
        >
          {(form) => (
            <TextInput
              label="Google account"
              description="It can then open and edit the spreadsheet."
              type="email"
              required
              {...form.text('email')}
            />
          )}
        </FormButton>
      )}
      <FormButton
        label="Connect your own"
        submitLabel="Connect"
        initial={{ spreadsheet: '' }}
        submit={(body) => api.connectSheet(guildId, body)}
        done="Connected"
      >
        {(form) => (
          <TextInput
            label="The spreadsheet's address"
            description="The first try tells you how to show that it is yours."
            required
            {...form.text('spreadsheet')}
          />
        )}
      </FormButton>
    </>
  );
}

function Connection({
  status: { connection, service_account, waiting_rows, quota },
}: {
  status: SheetsStatus;
}) {
  const guildId = useGuildId();
  const check = useAction(() => api.checkSheets(guildId));
  const actions = connection && (
    <>
      <ConfirmButton
        label="Disconnect"
        title="Disconnect the spreadsheet?"
        danger
        run={() => api.disconnectSheet(guildId)}
      >
        Your own spreadsheet stays as it is. One that the bot made is unshared and moved to the
        trash, with any tabs that you added. If the bot makes spreadsheets itself, the next
        submission starts a new one, unless you switch the module off.
      </ConfirmButton>
      <ConfirmButton
        label="Export vouchers"
        title="Export the voucher history?"
        run={() => api.exportVouchersToSheet(guildId)}
        done={({ tab }) => `Writing the tab ${tab}`}
      >
        It holds the codes, which anyone who can open the spreadsheet will see.
      </ConfirmButton>
      <Button variant="default" loading={check.isPending} onClick={() => check.mutate()}>
        Check
      </Button>
    </>
  );
  return (
    <Panel title="Connection" actions={actions}>
      {check.data && (
        <Note tone={check.data.fault ? 'bad' : 'good'}>
          {check.data.fault?.message ?? 'The bot can read and write it.'}
        </Note>
      )}
      <Facts
        facts={{
          Spreadsheet: connection ? (
            <Anchor
              href={connection.url}
              target="_blank"
              rel="noreferrer"
              inherit
              underline="always"
            >
              Open it
            </Anchor>
          ) : (
            <Dim>None</Dim>
          ),
          'Last written': <Time at={connection?.synced_at} />,
          Waiting: plural(waiting_rows, 'row'),
          'Service account': service_account,
          'Quota this minute': `${plural(quota.reads, 'read')} and ${plural(quota.writes, 'write')}, of ${quota.per_minute} each for all servers`,
        }}
      />
    </Panel>
  );
}

export default function Sheets() {
  const query = useApi('getSheetsStatus', useGuildId());
  return (
    <>
      <PageHeader
        title="Google Sheets"
        description="Each form gets a tab, which follows its submissions."
        actions={query.data?.service_account && <Connect status={query.data} />}
      />
      <Loaded query={query}>
        {(status) =>
          status.fault ? (
            <Note tone="warn">{status.fault.message}</Note>
          ) : (
            <Connection status={status} />
          )
        }
      </Loaded>
    </>
  );
}
