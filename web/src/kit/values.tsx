import { ActionIcon, Code, CopyButton, Group, Text } from '@mantine/core';
import { Check, Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { now } from './api';
import { formatPoints, formatRelative, formatTime } from './format';

export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

export function Status({ tone = 'plain', children }: { tone?: Tone; children: ReactNode }) {
  return (
    <span className="status" style={tone === 'plain' ? undefined : { color: `var(--${tone})` }}>
      {children}
    </span>
  );
}

/** With `signed`, a gain shows its plus, in green. */
export function Points({ amount, signed }: { amount: string; signed?: boolean }) {
  const isGain = signed && Number(amount) > 0;
  return (
    <span className="figure" style={isGain ? { color: 'var(--good)' } : undefined}>
      {isGain && '+'}
      {formatPoints(amount)}
    </span>
  );
}

/** "3 hours ago", with the exact time on hover. `exact` swaps the two. */
export function Time({ at, exact }: { at: string | null | undefined; exact?: boolean }) {
  if (!at) return <Dim>Never</Dim>;
  const [full, near] = [formatTime(at), formatRelative(at, now())];
  return (
    <time dateTime={at} title={exact ? near : full} className="figure">
      {exact ? full : near}
    </time>
  );
}

export function Dim({ children }: { children: ReactNode }) {
  return (
    <Text span inherit c="dimmed">
      {children}
    </Text>
  );
}

/** A key, an address or a snippet, with a button that copies it. */
export function Copyable({ value, label }: { value: string; label: string }) {
  return (
    <Group gap="xs" wrap="nowrap" align="flex-start">
      <Code
        block
        flex={1}
        miw={0}
        bg="var(--wash)"
        style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}
      >
        {value}
      </Code>
      <CopyButton value={value}>
        {({ copied, copy }) => (
          <ActionIcon variant="default" size={38} onClick={copy} aria-label={`Copy the ${label}`}>
            {copied ? <Check size={16} /> : <Copy size={16} />}
          </ActionIcon>
        )}
      </CopyButton>
    </Group>
  );
}
