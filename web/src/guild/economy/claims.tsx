import type { RolePoints, WeeklyRole } from '@galvan/sdk';
import { NumberInput, Switch, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import {
  api,
  type Column,
  ConfirmButton,
  formatDuration,
  FormButton,
  PagedTable,
  PageHeader,
  Pair,
  PanelButton,
  Points,
  RoleLabel,
  RolePicker,
  RowActions,
  Section,
  SettingsLink,
  SMALL,
  Status,
  typed,
  useGuildId,
  WHOLE,
} from '../../kit';

function WeeklyForm({ rule }: { rule?: WeeklyRole }) {
  const guildId = useGuildId();
  return (
    <FormButton
      label={rule ? 'Edit' : 'Add a weekly role'}
      title="Weekly points"
      submitLabel="Save"
      button={rule && SMALL}
      initial={{ role_id: rule?.role_id ?? null, amount: rule?.amount ?? '' }}
      submit={({ role_id, amount }) => api.setWeeklyRole(guildId, role_id ?? '', { amount })}
      done="Saved"
    >
      {(form) => (
        <>
          <RolePicker label="Role" required disabled={Boolean(rule)} {...form.field('role_id')} />
          <TextInput label="Points" required inputMode="decimal" {...form.text('amount')} />
        </>
      )}
    </FormButton>
  );
}

function RoleForm({ rule }: { rule?: RolePoints }) {
  const guildId = useGuildId();
  return (
    <FormButton
      label={rule ? 'Edit' : 'Add role points'}
      title="Role points"
      submitLabel="Save"
      button={rule && SMALL}
      initial={{
        role_id: rule?.role_id ?? null,
        amount: rule?.amount ?? '',
        interval_minutes: typed(rule?.interval_minutes ?? 1440),
        enabled: rule?.enabled ?? true,
      }}
      submit={({ role_id, interval_minutes, ...rest }) =>
        api.setRolePoints(guildId, role_id ?? '', {
          ...rest,
          interval_minutes: Number(interval_minutes),
        })
      }
      done="Saved"
    >
      {(form) => (
        <>
          <RolePicker label="Role" required disabled={Boolean(rule)} {...form.field('role_id')} />
          <Pair>
            <TextInput label="Points" required inputMode="decimal" {...form.text('amount')} />
            <NumberInput
              label="Minutes between claims"
              required
              {...WHOLE}
              {...form.field('interval_minutes')}
            />
          </Pair>
          <Switch label="Can be claimed" {...form.check('enabled')} />
        </>
      )}
    </FormButton>
  );
}

const RULE_COLUMNS: Column<WeeklyRole>[] = [
  { header: 'Role', cell: ({ role_id }) => <RoleLabel id={role_id} /> },
  { header: 'Points', numeric: true, cell: ({ amount }) => <Points amount={amount} /> },
];

function RuleActions({
  remove,
  children,
}: {
  remove: () => Promise<unknown>;
  children: ReactNode;
}) {
  return (
    <RowActions>
      {children}
      <ConfirmButton
        label="Remove"
        title="Remove these points?"
        danger
        button={SMALL}
        run={remove}
        done="Removed"
      >
        Members keep what they have claimed.
      </ConfirmButton>
    </RowActions>
  );
}

export default function Claims() {
  const guildId = useGuildId();
  return (
    <>
      <PageHeader
        title="Claims"
        description="Points that members collect each day, each week, for their roles and for reacting."
        actions={
          <>
            <SettingsLink module="claims" label="Daily points" />
            <SettingsLink module="reactions" label="Reaction points" />
            <PanelButton place={(...args) => api.placeClaimPanel(...args)} />
          </>
        }
      />
      <Section
        title="Weekly"
        description="A member claims for their most valuable role."
        actions={<WeeklyForm />}
      >
        <PagedTable<WeeklyRole>
          label="Weekly roles"
          queryKey={[guildId]}
          fetch={(page) => api.listWeeklyRoles(guildId, page)}
          empty="No role has weekly points"
          columns={[
            ...RULE_COLUMNS,
            {
              cell: (rule) => (
                <RuleActions remove={() => api.removeWeeklyRole(guildId, rule.role_id)}>
                  <WeeklyForm rule={rule} />
                </RuleActions>
              ),
            },
          ]}
        />
      </Section>
      <Section
        title="Role points"
        description="A member claims for each of their roles, on its own interval."
        actions={<RoleForm />}
      >
        <PagedTable<RolePoints>
          label="Role points"
          queryKey={[guildId]}
          fetch={(page) => api.listRolePoints(guildId, page)}
          empty="No role has points of its own"
          columns={[
            ...RULE_COLUMNS,
            {
              header: 'Every',
              wideOnly: true,
              cell: ({ enabled, interval_minutes }) =>
                enabled ? formatDuration(interval_minutes * 60) : <Status>Paused</Status>,
            },
            {
              cell: (rule) => (
                <RuleActions remove={() => api.removeRolePoints(guildId, rule.role_id)}>
                  <RoleForm rule={rule} />
                </RuleActions>
              ),
            },
          ]}
        />
      </Section>
    </>
  );
}
