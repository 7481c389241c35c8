import { type ComboboxItem, MultiSelect, Select } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { apiQuery, useGuildId } from './api';
import { useChannels, useMember, useRoles } from './directory';
import { CHANNEL_TYPES, channelName, roleName } from './labels';

export interface PickerProps<Value> {
  label?: ReactNode;
  'aria-label'?: string;
  description?: ReactNode;
  placeholder?: string;
  error?: ReactNode;
  required?: boolean;
  disabled?: boolean;
  value: Value;
  onChange: (value: Value) => void;
}

type ChannelKind = keyof typeof CHANNEL_TYPES;

const SEARCHABLE = { searchable: true, nothingFoundMessage: 'Nothing matches' };
const CLEAR = { 'aria-label': 'Clear' };

/** What was picked and has since been deleted stays in the list, so that it can be taken out. */
function withPicked(items: ComboboxItem[] | undefined, picked: (string | null)[]): ComboboxItem[] {
  const missing = picked.filter((id) => id !== null && !items?.some(({ value }) => value === id));
  const label = items ? 'Deleted' : '…';
  return [...(items ?? []), ...missing.map((id) => ({ value: id ?? '', label }))];
}

/** A picked channel of another kind is listed too, or it would pass for deleted. */
function useChannelItems(
  kind: ChannelKind | undefined,
  picked: (string | null)[],
): ComboboxItem[] | undefined {
  return useChannels()
    ?.filter(({ id, type }) => !kind || CHANNEL_TYPES[kind].includes(type) || picked.includes(id))
    .map((channel) => ({ value: channel.id, label: channelName(channel) }));
}

function useRoleItems(): ComboboxItem[] | undefined {
  return useRoles()?.map((role) => ({ value: role.id, label: roleName(role) }));
}

function One({ items, ...props }: PickerProps<string | null> & { items?: ComboboxItem[] }) {
  return (
    <Select
      {...SEARCHABLE}
      placeholder={props.required ? 'Pick one' : 'None'}
      clearable={!props.required}
      clearButtonProps={CLEAR}
      data={withPicked(items, [props.value])}
      {...props}
      onChange={(value) => props.onChange(value)}
    />
  );
}

function Many({ items, ...props }: PickerProps<string[]> & { items?: ComboboxItem[] }) {
  return (
    <MultiSelect
      {...SEARCHABLE}
      hidePickedOptions
      placeholder={props.value.length === 0 ? 'None' : undefined}
      data={withPicked(items, props.value)}
      {...props}
    />
  );
}

/** Offers text channels, unless `kind` says otherwise. */
export function ChannelPicker({
  kind = 'text',
  ...props
}: PickerProps<string | null> & { kind?: ChannelKind | 'any' }) {
  return (
    <One items={useChannelItems(kind === 'any' ? undefined : kind, [props.value])} {...props} />
  );
}

export function ChannelsPicker({ kind, ...props }: PickerProps<string[]> & { kind?: ChannelKind }) {
  return <Many items={useChannelItems(kind, props.value)} {...props} />;
}

export function RolePicker(props: PickerProps<string | null>) {
  return <One items={useRoleItems()} {...props} />;
}

export function RolesPicker(props: PickerProps<string[]>) {
  return <Many items={useRoleItems()} {...props} />;
}

/** Searches on the server, since a guild may have a million members. */
export function MemberPicker(props: PickerProps<string | null>) {
  const [search, setSearch] = useState('');
  const [typed] = useDebouncedValue(search.trim().slice(0, 100), 200);
  const picked = useMember(props.value).data;
  const query = typed && typed !== picked?.display_name ? typed : undefined;
  const { data: found } = useQuery({
    ...apiQuery('listMembers', useGuildId(), { query }),
    placeholderData: keepPreviousData,
  });

  const members = [...(found?.data ?? []), ...(picked ? [picked] : [])];
  const names = new Map(members.map(({ user_id, display_name }) => [user_id, display_name]));
  return (
    <Select
      {...SEARCHABLE}
      placeholder="Search by name or id"
      clearable={!props.required}
      clearButtonProps={CLEAR}
      data={[...names].map(([value, label]) => ({ value, label }))}
      filter={({ options }) => options}
      searchValue={search}
      onSearchChange={setSearch}
      {...props}
      onChange={(value) => props.onChange(value)}
    />
  );
}
