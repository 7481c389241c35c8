import { Button, SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useGuildId } from './api';
import { FormButton } from './dialogs';
import { humanize } from './format';
import { ChannelPicker } from './pickers';
import { Status, type Tone } from './values';

/** What a `NumberInput` holds: an empty one holds text. */
export type Typed = number | string;

export function typed(value: number | null | undefined): Typed {
  return value ?? '';
}

export function numberOrNull(value: Typed): number | null {
  return value === '' ? null : Number(value);
}

export const WHOLE = { allowDecimal: false, allowNegative: false };

export function SettingsLink({ module, label = 'Settings' }: { module: string; label?: string }) {
  return (
    <Button variant="default" component={Link} to={`/servers/${useGuildId()}/settings/${module}`}>
      {label}
    </Button>
  );
}

interface PanelProps {
  label?: string;
  place: (guildId: string, body: { channel_id: string }) => Promise<unknown>;
}

export function PanelButton({ label = 'Post panel', place }: PanelProps) {
  const guildId = useGuildId();
  const initial: { channel_id: string | null } = { channel_id: null };
  return (
    <FormButton
      label={label}
      button={{ variant: 'default' }}
      initial={initial}
      submit={({ channel_id }) => place(guildId, { channel_id: channel_id ?? '' })}
      done="The panel is on its way"
    >
      {(form) => (
        <ChannelPicker
          label="Channel"
          description="An earlier panel is deleted."
          required
          {...form.field('channel_id')}
        />
      )}
    </FormButton>
  );
}

const TONES: Record<string, Tone> = {
  active: 'good',
  open: 'good',
  owned: 'good',
  pending: 'warn',
  redeemed: 'info',
  ended: 'info',
  finished: 'info',
};

export function State({ status }: { status: string }) {
  return <Status tone={TONES[status]}>{humanize(status)}</Status>;
}

export function Pair({ children }: { children: ReactNode }) {
  return <SimpleGrid cols={{ base: 1, xs: 2 }}>{children}</SimpleGrid>;
}

export function NameLink({ to, children }: { to: string; children: ReactNode }) {
  return (
    <Text
      component={Link}
      to={to}
      inherit
      fw={550}
      className="quiet-link"
      style={{ overflowWrap: 'anywhere' }}
    >
      {children}
    </Text>
  );
}
