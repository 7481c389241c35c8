import type { Raffle } from '@galvan/sdk';
import { Button, NumberInput, Textarea, TextInput } from '@mantine/core';
import {
  api,
  ChannelPicker,
  type Form,
  FormButton,
  Note,
  numberOrNull,
  Pair,
  RolePicker,
  SMALL,
  typed,
  type Typed,
  useGuildId,
  WHOLE,
} from '../../kit';

interface Boost {
  role_id: string | null;
  multiplier: Typed;
}

function valuesOf(raffle?: Raffle) {
  const boosts: Boost[] = raffle?.role_multipliers ?? [];
  return {
    name: raffle?.name ?? '',
    description: raffle?.description ?? '',
    cost: raffle?.cost ?? '',
    winner_count: typed(raffle?.winner_count ?? 1),
    duration_minutes: typed(raffle ? null : 1440),
    channel_id: raffle?.channel_id ?? null,
    required_role_id: raffle?.required_role_id ?? null,
    role_multipliers: boosts,
    required_follows: raffle?.required_follows.join(', ') ?? '',
  };
}

type Values = ReturnType<typeof valuesOf>;

function save(guildId: string, { channel_id, ...values }: Values, raffle?: Raffle) {
  const follows = values.required_follows.split(/[\s,@]+/).filter(Boolean);
  const minutes = numberOrNull(values.duration_minutes);
  const terms = {
    ...values,
    description: values.description || null,
    winner_count: Number(values.winner_count),
    role_multipliers: values.role_multipliers.flatMap(({ role_id, multiplier }) =>
      role_id ? { role_id, multiplier: Number(multiplier) } : [],
    ),
    // Follows that stay are not sent, so a server that has lost Pro can still change the rest.
    required_follows: follows.join() === raffle?.required_follows.join() ? undefined : follows,
  };
  return raffle
    ? api.updateRaffle(guildId, raffle.id, { ...terms, duration_minutes: minutes ?? undefined })
    : api.createRaffle(guildId, {
        ...terms,
        duration_minutes: minutes ?? 0,
        channel_id: channel_id ?? undefined,
      });
}

function Boosts({ form }: { form: Form<Values> }) {
  const { value: boosts, onChange, error } = form.field('role_multipliers');
  return (
    <>
      {boosts.map((boost, index) => (
        <Pair key={index}>
          <RolePicker
            label="Role with extra tickets"
            value={boost.role_id}
            onChange={(role_id) => onChange(boosts.with(index, { ...boost, role_id }))}
          />
          <NumberInput
            label="Tickets"
            min={1}
            max={100}
            {...WHOLE}
            value={boost.multiplier}
            onChange={(multiplier) => onChange(boosts.with(index, { ...boost, multiplier }))}
          />
        </Pair>
      ))}
      {error && <Note tone="bad">{error}</Note>}
      <Button
        {...SMALL}
        mr="auto"
        onClick={() => onChange([...boosts, { role_id: null, multiplier: 2 }])}
      >
        Add a role multiplier
      </Button>
    </>
  );
}

export function RaffleForm({ raffle }: { raffle?: Raffle }) {
  const guildId = useGuildId();
  return (
    <FormButton
      label={raffle ? 'Edit' : 'New raffle'}
      title={raffle ? 'Edit the raffle' : 'New raffle'}
      submitLabel={raffle ? 'Save' : 'Start'}
      size="lg"
      button={raffle && { variant: 'default' }}
      initial={valuesOf(raffle)}
      submit={(values) => save(guildId, values, raffle)}
      done={raffle ? 'Saved' : 'The raffle has started'}
    >
      {(form) => (
        <>
          <TextInput label="Name" required maxLength={100} {...form.text('name')} />
          <Textarea label="Description" maxLength={1000} {...form.text('description')} />
          <Pair>
            <TextInput
              label="Cost of an entry"
              required
              inputMode="decimal"
              {...form.text('cost')}
            />
            <NumberInput label="Winners" required {...WHOLE} {...form.field('winner_count')} />
            <NumberInput
              label="Ends in minutes"
              required={!raffle}
              placeholder="As it is"
              {...WHOLE}
              {...form.field('duration_minutes')}
            />
            <ChannelPicker
              label="Channel"
              required={!raffle}
              disabled={Boolean(raffle)}
              {...form.field('channel_id')}
            />
            <RolePicker label="Required role" {...form.field('required_role_id')} />
            <TextInput
              label="Must follow on X"
              placeholder="Usernames, with Pro"
              {...form.text('required_follows')}
            />
          </Pair>
          <Boosts form={form} />
        </>
      )}
    </FormButton>
  );
}
