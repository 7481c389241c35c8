import type { AdPayoutResult as Payout } from '@galvan/sdk';
import { Group } from '@mantine/core';
import { formatMoney, humanize, Status, Time } from '../kit';

const TONES = { paid: 'good', pending: 'warn', failed: 'bad' } as const;

const FAILURES: Record<string, string | undefined> = {
  balance_insufficient: "The operator's Stripe balance was too low",
  account_invalid: 'Stripe denied access to the account',
  account_changed: 'The Stripe account was changed',
  earnings_frozen: 'The earnings were frozen or voided',
  other_mode: "It was started in Stripe's test mode",
};

function detailsOf({ transfer_id, failure_code, reversed_micros }: Payout): string {
  if (failure_code) return FAILURES[failure_code] ?? humanize(failure_code);
  return reversed_micros > 0 ? `${formatMoney(reversed_micros)} came back` : (transfer_id ?? '');
}

/** What both the publisher and the operator see of a payout. */
export const PAYOUT_COLUMNS = [
  { header: 'When', cell: (payout: Payout) => <Time at={payout.created_at} exact /> },
  {
    header: 'Status',
    cell: ({ status, mode, reversed_micros }: Payout) => (
      <Group gap="xs">
        {reversed_micros > 0 ? (
          <Status tone="warn">Reversed</Status>
        ) : (
          <Status tone={TONES[status]}>{humanize(status)}</Status>
        )}
        {mode === 'test' && <Status>Test</Status>}
      </Group>
    ),
  },
  { header: 'Details', wideOnly: true, cell: detailsOf },
  { header: 'Amount', numeric: true, cell: (payout: Payout) => formatMoney(payout.amount_micros) },
];
