import { type ButtonProps, NativeSelect, TextInput } from '@mantine/core';
import { api, FormButton, humanize } from '../kit';

const TIERS = ['starter', 'pro', 'enterprise'] as const;

export function GrantSeat({ guildId = '', button }: { guildId?: string; button?: ButtonProps }) {
  return (
    <FormButton
      label="Grant a tier"
      button={button}
      initial={{ tier: 'pro', guild_id: guildId, user_id: '', ends_at: '', note: '' }}
      submit={({ tier, guild_id, user_id, ends_at, note }) =>
        api.grantSeat({
          tier: TIERS.find((known) => known === tier) ?? 'starter',
          guild_id: guild_id || undefined,
          user_id: user_id || undefined,
          ends_at: ends_at ? new Date(ends_at).toISOString() : undefined,
          note: note || undefined,
        })
      }
      done="Granted"
    >
      {(form) => (
        <>
          <NativeSelect
            label="Tier"
            data={TIERS.map((value) => ({ value, label: humanize(value) }))}
            {...form.text('tier')}
          />
          <TextInput label="Server's id" {...form.text('guild_id')} />
          <TextInput
            label="Holder's user id"
            description="A holder can move the seat between their servers."
            {...form.text('user_id')}
          />
          <TextInput
            label="Ends"
            description="Leave it empty for no end."
            type="date"
            {...form.text('ends_at')}
          />
          <TextInput label="Note" {...form.text('note')} />
        </>
      )}
    </FormButton>
  );
}
