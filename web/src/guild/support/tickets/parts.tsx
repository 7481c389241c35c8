import type { Ticket, TicketCategory } from '@galvan/sdk';
import { Select } from '@mantine/core';
import { humanize, type PickerProps, Status, type Tone, useApi, useGuildId } from '../../../kit';

const PRIORITY_TONES: Record<Ticket['priority'], Tone> = {
  low: 'plain',
  medium: 'info',
  high: 'warn',
  urgent: 'bad',
};

export const PRIORITIES = (['low', 'medium', 'high', 'urgent'] as const).map((value) => ({
  value,
  label: humanize(value),
}));

export function Priority({ level }: { level: Ticket['priority'] }) {
  return <Status tone={PRIORITY_TONES[level]}>{humanize(level)}</Status>;
}

/** The archived ones too, which their tickets still name. */
export function useCategories(): TicketCategory[] {
  return (
    useApi('listTicketCategories', useGuildId(), { limit: 100, include_archived: 'true' }).data
      ?.data ?? []
  );
}

export function CategoryPicker(props: PickerProps<string | null>) {
  const data = useCategories()
    .filter(({ id, archived_at }) => !archived_at || id === props.value)
    .map(({ id, name }) => ({ value: id, label: name }));
  return (
    <Select
      label="Category"
      placeholder="Pick one"
      required
      allowDeselect={false}
      data={data}
      {...props}
      onChange={(value) => props.onChange(value)}
    />
  );
}
