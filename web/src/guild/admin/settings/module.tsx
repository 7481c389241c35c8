import type { ModuleSettings } from '@galvan/sdk';
import { Anchor, Box, Button, Group, Modal, SimpleGrid, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link, useBlocker } from 'react-router';
import {
  api,
  Copyable,
  Empty,
  type Form,
  humanize,
  Loaded,
  Note,
  PageHeader,
  plural,
  queryClient,
  useApi,
  useForm,
  useGuildId,
  useParam,
} from '../../../kit';
import { control } from './controls';
import { LevelRoles } from './level-roles';
import { LevelUpPreviews, LookPreview, TemplatePreview } from './previews';
import { isSame, type Schema } from './schema';
import './settings.css';
import { useIsLocked } from './tier';

type Values = Record<string, unknown>;

function previewOf(
  { module, values: saved }: ModuleSettings,
  name: string,
  schema: Schema,
  values: Values,
): ReactNode {
  if (schema['x-kind'] === 'embed')
    return <TemplatePreview name={name} saved={saved[name]} draft={values[name]} />;
  if (module === 'general' && name === 'embed_footer') return <LookPreview values={values} />;
  if (module === 'leveling' && name === 'announcements')
    return <LevelUpPreviews announcements={values[name]} />;
  return undefined;
}

function Row({
  schema,
  preview,
  children,
}: {
  schema: Schema;
  preview: ReactNode;
  children: ReactNode;
}) {
  const kind = schema['x-kind'] ?? '';
  const isBlock = kind === 'embed' || kind === 'structured';
  return (
    <div className="setting" data-kind={isBlock ? 'block' : kind}>
      <div>
        <Text size="sm" fw={550}>
          {schema.title}
        </Text>
        <Text size="sm" c="dimmed">
          {schema.description}
        </Text>
      </div>
      <SimpleGrid
        cols={{ base: 1, lg: isBlock && preview ? 2 : 1 }}
        spacing="lg"
        verticalSpacing="sm"
      >
        <Box miw={0}>{children}</Box>
        {preview && (
          <Stack gap="xs" miw={0}>
            {preview}
          </Stack>
        )}
      </SimpleGrid>
    </div>
  );
}

function SettingsForm({ settings }: { settings: ModuleSettings }) {
  const guildId = useGuildId();
  const { properties = {} }: Schema = settings.schema;
  const changesIn = (edits: Values) =>
    Object.entries(edits).filter(([key, value]) => !isSame(value, settings.values[key]));

  // The form holds only what was edited, so it overwrites nothing that another admin has changed.
  const form: Form<{ edits: Values }> = useForm(
    { edits: {} },
    async ({ edits }) => {
      await api.updateSettings(guildId, settings.module, Object.fromEntries(changesIn(edits)));
      // Before the edits are dropped, or the old values would show for a moment.
      await queryClient.invalidateQueries({ queryKey: ['listSettings'] });
    },
    { done: 'Saved. The bot follows it from now on.', onDone: () => form.set({ edits: {} }) },
  );
  const { edits } = form.values;
  const values = { ...settings.values, ...edits };
  const count = changesIn(edits).length;
  const blocker = useBlocker(count > 0);

  return (
    <form onSubmit={form.onSubmit} noValidate>
      <div className="panel">
        {Object.entries(properties).map(([name, schema]) => (
          <Row key={name} schema={schema} preview={previewOf(settings, name, schema, values)}>
            {control({
              schema,
              path: name,
              label: { 'aria-label': schema.title ?? name },
              value: values[name],
              onChange: (value) => form.set({ edits: { ...edits, [name]: value } }),
              errorAt: form.error,
            })}
          </Row>
        ))}
      </div>
      {count > 0 && (
        <Stack className="panel save-bar" gap="xs" p="sm">
          {form.rest()}
          <Group gap="xs" wrap="nowrap">
            <Text size="sm" flex={1} pl={4} role="status">
              {Object.keys(edits).some(form.error)
                ? 'Not saved: see the marked fields'
                : plural(count, 'unsaved change')}
            </Text>
            <Button variant="default" onClick={() => form.set({ edits: {} })}>
              Discard
            </Button>
            <Button type="submit" loading={form.isPending}>
              Save
            </Button>
          </Group>
        </Stack>
      )}
      <Modal
        title="Leave without saving?"
        opened={blocker.state === 'blocked'}
        onClose={() => blocker.reset?.()}
      >
        <Text size="sm">Your changes on this page will be lost.</Text>
        <Group justify="flex-end" gap="xs" mt="lg">
          <Button variant="default" onClick={() => blocker.reset?.()}>
            Stay
          </Button>
          <Button color="red" onClick={() => blocker.proceed?.()}>
            Leave
          </Button>
        </Group>
      </Modal>
    </form>
  );
}

function Module({ settings }: { settings: ModuleSettings }) {
  const guildId = useGuildId();
  const isLocked = useIsLocked();
  return (
    <>
      <PageHeader back="Settings" title={settings.title} description={settings.description} />
      {isLocked(settings.tier) && (
        <Note tone="warn">
          These settings take effect with the {humanize(settings.tier)} tier.{' '}
          <Anchor inherit component={Link} to={`/servers/${guildId}/billing`}>
            See the tiers
          </Anchor>
        </Note>
      )}
      {settings.module === 'leaderboard' && settings.values.enabled === true && (
        <Copyable label="address" value={`${location.origin}/leaderboard/${guildId}`} />
      )}
      <SettingsForm key={settings.module} settings={settings} />
      {settings.module === 'leveling' &&
        settings.values.enabled === true &&
        !isLocked(settings.tier) && <LevelRoles />}
    </>
  );
}

export default function ModulePage() {
  const name = useParam('module');
  return (
    <Loaded query={useApi('listSettings', useGuildId())}>
      {({ data }) => {
        const settings = data.find(({ module }) => module === name);
        return settings ? (
          <Module settings={settings} />
        ) : (
          <Empty isPage title="This module has no settings" />
        );
      }}
    </Loaded>
  );
}
