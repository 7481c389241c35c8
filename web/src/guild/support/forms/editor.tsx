import type { Form as SavedForm } from '@galvan/sdk';
import {
  Button,
  Checkbox,
  Group,
  NumberInput,
  Stack,
  Switch,
  Textarea,
  TextInput,
} from '@mantine/core';
import {
  api,
  ChannelPicker,
  FormButton,
  numberOrNull,
  Pair,
  type PickerProps,
  SMALL,
  typed,
  useGuildId,
  WHOLE,
} from '../../../kit';

type Question = SavedForm['fields'][number];

const MAX_QUESTIONS = 5;

function blank(): Question {
  return { key: `q${Date.now().toString(36)}`, label: '', required: true, multiline: false };
}

function Questions({ value, onChange }: PickerProps<Question[]>) {
  const change = (key: string, changes: Partial<Question>) =>
    onChange(value.map((one) => (one.key === key ? { ...one, ...changes } : one)));
  return (
    <Stack gap="sm">
      {value.map(({ key, label, required, multiline }, index) => (
        <Group key={key} align="flex-end" gap="sm">
          <TextInput
            label={`Question ${index + 1}`}
            flex="1 1 220px"
            required
            maxLength={45}
            value={label}
            onChange={({ currentTarget }) => change(key, { label: currentTarget.value })}
          />
          <Group gap="sm" h={36}>
            <Checkbox
              label="Required"
              checked={required}
              onChange={() => change(key, { required: !required })}
            />
            <Checkbox
              label="Long"
              checked={multiline}
              onChange={() => change(key, { multiline: !multiline })}
            />
            <Button
              {...SMALL}
              disabled={value.length === 1}
              onClick={() => onChange(value.filter((one) => one.key !== key))}
            >
              Remove
            </Button>
          </Group>
        </Group>
      ))}
      <Button
        {...SMALL}
        mr="auto"
        disabled={value.length >= MAX_QUESTIONS}
        onClick={() => onChange([...value, blank()])}
      >
        Add a question
      </Button>
    </Stack>
  );
}

export function FormEditor({ saved }: { saved?: SavedForm }) {
  const guildId = useGuildId();
  const initial = {
    title: saved?.title ?? '',
    description: saved?.description ?? '',
    fields: saved?.fields ?? [{ key: 'q1', label: '', required: true, multiline: false }],
    max_submissions: typed(saved?.max_submissions === 0 ? null : saved?.max_submissions),
    allow_refill: saved?.allow_refill ?? true,
    allow_close_button: saved?.allow_close_button ?? true,
    channel_id: saved?.channel_id ?? null,
  };
  function save({ channel_id, ...values }: typeof initial) {
    const body = { ...values, max_submissions: numberOrNull(values.max_submissions) ?? 0 };
    return saved
      ? api.updateForm(guildId, saved.id, body)
      : api.createForm(guildId, { ...body, channel_id: channel_id ?? '' });
  }
  return (
    <FormButton
      label={saved ? 'Edit' : 'New form'}
      title={saved ? 'Edit the form' : 'New form'}
      submitLabel="Save"
      size="lg"
      initial={initial}
      submit={save}
      done="Saved"
    >
      {(form) => (
        <>
          <TextInput label="Title" required maxLength={100} {...form.text('title')} />
          <Textarea label="Description" required maxLength={2000} {...form.text('description')} />
          <Questions value={form.values.fields} onChange={(fields) => form.set({ fields })} />
          <Pair>
            <NumberInput
              label="Submissions for a member"
              placeholder="No limit"
              {...WHOLE}
              {...form.field('max_submissions')}
            />
            {!saved && <ChannelPicker label="Channel" required {...form.field('channel_id')} />}
          </Pair>
          <Switch label="Members can change their answers" {...form.check('allow_refill')} />
          <Switch
            label="The panel has a button with which admins close it"
            {...form.check('allow_close_button')}
          />
        </>
      )}
    </FormButton>
  );
}
