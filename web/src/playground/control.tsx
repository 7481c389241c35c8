import { Button, Group, MultiSelect, Select } from '@mantine/core';
import { useState } from 'react';
import { DiscordControl } from '../discord';
import { type ControlView, offered, useTable } from './client';

const BUTTON = 2;
const KINDS: Record<number, Parameters<typeof offered>[1]> = {
  5: 'user',
  6: 'role',
  7: 'mentionable',
  8: 'channel',
};

interface Props {
  control: ControlView;
  messageId: string;
}

function Choices({ control, messageId }: Props) {
  const { view, act } = useTable();
  const { custom_id: customId = '', min_values: least = 1, max_values: most = 1 } = control;
  const [draft, setDraft] = useState<string[]>();
  const shown = [
    ...(control.default_values ?? []).map(({ id }) => id),
    ...(control.options ?? []).filter((option) => option.default).map(({ value }) => value),
  ];
  const kind = KINDS[control.type];
  const label = control.placeholder ?? 'Make a selection';
  const shared = {
    'aria-label': label,
    placeholder: label,
    disabled: control.disabled,
    data: kind
      ? offered(view, kind, control.channel_types)
      : control.options?.map(({ label, value }) => ({ label, value })),
  };

  function pick(values: string[]) {
    void act({ type: 'pick', messageId, customId, values }).then(() => setDraft(undefined));
  }

  if (most === 1) {
    return (
      <Select
        {...shared}
        className="pg-menu"
        value={shown[0] ?? null}
        allowDeselect={least === 0}
        onChange={(value) => pick(value ? [value] : [])}
      />
    );
  }
  return (
    <Group className="pg-menu" gap={6} wrap="nowrap">
      <MultiSelect
        {...shared}
        flex={1}
        maxValues={most}
        value={draft ?? shown}
        onChange={setDraft}
      />
      {draft && (
        <Button disabled={draft.length < least} onClick={() => pick(draft)}>
          Apply
        </Button>
      )}
    </Group>
  );
}

/** A button or a menu that works. */
export function Control({ control, messageId }: Props) {
  const { act } = useTable();
  const customId = control.custom_id ?? '';
  if (control.type !== BUTTON)
    return <Choices key={customId} control={control} messageId={messageId} />;
  return (
    <DiscordControl
      control={control}
      onPress={() => void act({ type: 'press', messageId, customId })}
    />
  );
}
