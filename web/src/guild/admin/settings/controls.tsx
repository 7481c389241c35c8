import {
  ActionIcon,
  Box,
  Button,
  ColorInput,
  Group,
  JsonInput,
  NumberInput,
  Select,
  Stack,
  Switch,
  TagsInput,
  Text,
  Textarea,
  TextInput,
} from '@mantine/core';
import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { ChannelPicker, ChannelsPicker, humanize, RolePicker, RolesPicker } from '../../../kit';
import { blankOf, listOf, recordOf, type Schema, textOf, unwrap } from './schema';

const LONG_TEXT = 300;
const OFFERED = {
  channel: 'text',
  voice_channel: 'voice',
  category: 'category',
  any_channel: 'any',
} as const;

export interface Slot {
  schema: Schema;
  /** As the API names it in an error, such as `rewards.0.level`. */
  path: string;
  /** A setting's own label stands beside it. The parts of one show theirs. */
  label: { 'aria-label': string } | { label: string };
  value: unknown;
  onChange: (value: unknown) => void;
  errorAt: (path: string) => string | undefined;
  isOptional?: boolean;
  /** What an entry's `id` refers to. */
  target?: unknown;
}

/** A part of a structured setting has no kind, so its name tells. */
function kindOf({ schema, path, target }: Slot): string {
  const declared = schema['x-kind'];
  const [, thing, plural] = /(role|channel|category)_id(s?)$/.exec(path) ?? [];
  if (declared && /^(role|(voice_)?channel)s?$/.test(declared)) return declared;
  if (thing) return `${thing}${plural ?? ''}`;
  if (path.endsWith('.id') && (target === 'role' || target === 'channel')) return `any_${target}`;
  if (/colou?r$/.test(path)) return 'colour';
  const { type, enum: choices, properties, items } = unwrap(schema);
  if (type === 'object' && !properties) return 'json';
  if (items?.type === 'string' && !items.enum) return 'names';
  return choices ? 'choice' : String(type);
}

function parts(slot: Slot): ReactNode {
  const { properties = {}, required = [] } = unwrap(slot.schema);
  const values = recordOf(slot.value);
  const fields = Object.entries(properties).map(([key, schema]) => {
    const { type, maxLength = 0 } = unwrap(schema);
    const isWide = type === 'object' || type === 'array' || maxLength >= 200;
    const label =
      schema.title ??
      humanize(key === 'id' ? textOf(values.target) || key : key.replace(/_id(s?)$/, '$1'));
    function onChange(value: unknown) {
      const next = { ...values, [key]: value };
      const isEmpty = Object.values(next).every((part) => part === undefined);
      slot.onChange(isEmpty && slot.isOptional ? undefined : next);
    }
    return (
      <Box key={key} flex={isWide ? '1 1 100%' : '1 1 130px'} miw={0}>
        {(type === 'object' || type === 'array') && (
          <Text size="sm" fw={600} my={4}>
            {label}
          </Text>
        )}
        {control({
          schema,
          path: `${slot.path}.${key}`,
          label: { label },
          value: values[key],
          onChange,
          errorAt: slot.errorAt,
          // While its whole is optional, a needed part may be emptied too.
          isOptional: !('default' in schema) && (slot.isOptional || !required.includes(key)),
          target: values.target,
        })}
      </Box>
    );
  });
  return (
    <Group gap="xs" align="flex-start">
      {fields}
    </Group>
  );
}

function entries(slot: Slot): ReactNode {
  const { items = {}, minItems = 0, maxItems = Infinity } = unwrap(slot.schema);
  const list = listOf(slot.value);
  const [name = ''] = Object.values(slot.label);
  return (
    <Stack gap="xs">
      {list.map((value, index) => (
        <Group key={index} className="panel" p="sm" gap="xs" wrap="nowrap" align="flex-start">
          <Box flex={1} miw={0}>
            {control({
              schema: items,
              path: `${slot.path}.${index}`,
              label: { 'aria-label': `${name} ${index + 1}` },
              value,
              onChange: (next) => slot.onChange(list.with(index, next)),
              errorAt: slot.errorAt,
            })}
          </Box>
          <ActionIcon
            variant="subtle"
            color="gray"
            aria-label={`Remove entry ${index + 1} of ${name}`}
            disabled={list.length <= minItems}
            onClick={() => slot.onChange(list.toSpliced(index, 1))}
          >
            <X size={16} />
          </ActionIcon>
        </Group>
      ))}
      <Button
        variant="default"
        size="xs"
        w="fit-content"
        leftSection={<Plus size={14} />}
        aria-label={`Add to ${name}`}
        disabled={list.length >= maxItems}
        onClick={() => slot.onChange([...list, blankOf(items)])}
      >
        Add
      </Button>
    </Stack>
  );
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return json;
  }
}

/** The input for a value, by its schema. No component, so that the form knows which errors it shows. */
export function control(slot: Slot): ReactNode {
  const kind = kindOf(slot);
  if (kind === 'object') return parts(slot);
  if (kind === 'array') return entries(slot);

  const { value, onChange } = slot;
  const { isNullable, maxLength, enum: choices = [] } = unwrap(slot.schema);
  const common = { ...slot.label, error: slot.errorAt(slot.path) };
  const one = { ...common, value: textOf(value) || null, onChange };
  const list = listOf(value).map(textOf);
  const entryError = list.map((_, index) => slot.errorAt(`${slot.path}.${index}`)).find(Boolean);
  const many = { ...common, error: common.error ?? entryError, value: list, onChange };
  const nothing = isNullable ? null : slot.isOptional ? undefined : '';
  const setText = (text: string | number) => onChange(text === '' ? nothing : text);

  switch (kind) {
    case 'role':
    case 'any_role':
      return <RolePicker {...one} />;
    case 'roles':
      return <RolesPicker {...many} />;
    case 'channel':
    case 'voice_channel':
    case 'category':
    case 'any_channel':
      return <ChannelPicker {...one} kind={OFFERED[kind]} />;
    case 'names':
      return <TagsInput {...many} placeholder="Type a name, then Enter" />;
    case 'channels':
      return <ChannelsPicker {...many} />;
    case 'boolean':
      return (
        <Switch
          {...common}
          size="md"
          checked={value === true}
          onChange={(event) => onChange(event.currentTarget.checked)}
        />
      );
    case 'choice':
      return (
        <Select
          {...one}
          allowDeselect={false}
          data={choices.map((choice) => ({ value: choice, label: humanize(choice) }))}
        />
      );
    case 'integer':
    case 'number':
      return (
        <NumberInput
          {...common}
          allowDecimal={kind === 'number'}
          value={typeof value === 'number' ? value : textOf(value)}
          onChange={setText}
        />
      );
    case 'colour':
      return (
        <ColorInput
          {...common}
          withEyeDropper={false}
          fixOnBlur={false}
          value={textOf(value)}
          onChange={setText}
        />
      );
    case 'json':
      return (
        <JsonInput
          {...common}
          rows={6}
          defaultValue={JSON.stringify(value, null, 2)}
          onChange={(json) => onChange(parsed(json))}
        />
      );
    default: {
      const text = { ...common, maxLength, value: textOf(value) };
      return (maxLength ?? 0) > LONG_TEXT && !slot.path.endsWith('url') ? (
        <Textarea
          {...text}
          rows={3}
          resize="vertical"
          onChange={(event) => setText(event.currentTarget.value)}
        />
      ) : (
        <TextInput {...text} onChange={(event) => setText(event.currentTarget.value)} />
      );
    }
  }
}
