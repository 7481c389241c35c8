import { FileInput, NativeSelect, NumberInput, Select, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import {
  offered,
  type OptionValue,
  type OptionView,
  seatOf,
  send,
  showError,
  useTable,
} from './client';

const MAX_FILE_BYTES = 10 * 1024 * 1024;
const TYPES: Record<
  number,
  'integer' | 'number' | 'boolean' | 'file' | Parameters<typeof offered>[1]
> = {
  4: 'integer',
  5: 'boolean',
  6: 'user',
  7: 'channel',
  8: 'role',
  9: 'mentionable',
  10: 'number',
  11: 'file',
};
const YES_OR_NO = [
  { name: 'True', value: true },
  { name: 'False', value: false },
];

interface Props {
  line: string;
  option: OptionView;
  onChange: (value: OptionValue | undefined) => void;
}

function fieldOf({ name, description, required }: OptionView) {
  return { label: name, title: description, placeholder: description, required, size: 'xs' };
}

async function encoded(file: File): Promise<OptionValue> {
  if (file.size > MAX_FILE_BYTES) throw new Error('A file may have 10 MB at most.');
  const bytes = new Uint8Array(await file.arrayBuffer());
  return {
    filename: file.name,
    base64: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')),
  };
}

/** The bot suggests values while one types. As in Discord, what was typed may be sent as well. */
function Suggested({ line, option, onChange }: Props) {
  const seat = seatOf(useTable().view);
  const [search, setSearch] = useState('');
  const [picked, setPicked] = useState<{ name: string; value: string | number }>();
  const [text] = useDebouncedValue(search, 150);
  const { data } = useQuery({
    queryKey: ['suggestions', seat, line, option.name, text],
    queryFn: () => send(seat, { type: 'suggest', line, option: option.name, text }),
    staleTime: 0,
  });
  const typed = search && search !== picked?.name ? [{ name: search, value: search }] : [];
  const all = [...typed, ...(picked ? [picked] : []), ...(data?.choices ?? [])];
  const choices = new Map(all.map((choice) => [String(choice.value), choice]));
  return (
    <Select
      {...fieldOf(option)}
      searchable
      searchValue={search}
      onSearchChange={setSearch}
      filter={({ options }) => options}
      data={[...choices].map(([value, { name }]) => ({ value, label: name }))}
      onChange={(value) => {
        setPicked(choices.get(value ?? ''));
        onChange(choices.get(value ?? '')?.value);
      }}
    />
  );
}

export function OptionInput(props: Props) {
  const { view } = useTable();
  const { option, onChange } = props;
  const kind = TYPES[option.type];
  const field = fieldOf(option);

  if (option.autocomplete) return <Suggested {...props} />;
  if (kind === 'file') {
    const take = (file: File | null) => file && void encoded(file).then(onChange, showError);
    return <FileInput {...field} onChange={take} />;
  }
  if (!option.choices && (kind === 'integer' || kind === 'number')) {
    return (
      <NumberInput
        {...field}
        hideControls
        min={option.min_value}
        max={option.max_value}
        allowDecimal={kind === 'number'}
        onChange={(value) => onChange(value === '' ? undefined : Number(value))}
      />
    );
  }
  if (!option.choices && !kind) {
    return (
      <TextInput
        {...field}
        maxLength={option.max_length}
        onChange={({ currentTarget }) => onChange(currentTarget.value)}
      />
    );
  }

  const isNamed =
    kind === 'user' || kind === 'role' || kind === 'channel' || kind === 'mentionable';
  const choices = isNamed
    ? offered(view, kind, option.channel_types).map(({ label, value }) => ({ name: label, value }))
    : (option.choices ?? YES_OR_NO);
  return (
    <NativeSelect
      {...field}
      data={[
        { value: '', label: option.description },
        ...choices.map(({ name, value }) => ({ value: String(value), label: name })),
      ]}
      onChange={({ currentTarget }) =>
        onChange(choices.find(({ value }) => String(value) === currentTarget.value)?.value)
      }
    />
  );
}
