import { Anchor } from '@mantine/core';
import { Link } from 'react-router';
import { formatCount, formatMoney, Note, useApi } from '../kit';

/** Shown only while the ad network's money needs the operator. */
export function MoneyAlerts() {
  const { data } = useApi('getAdMoneyAlerts');
  if (!data || data.contested_payments + data.refused_payouts === 0) return null;
  const { contested_payments, frozen_micros, refused_payouts } = data;
  return (
    <Note tone="warn">
      {contested_payments > 0 &&
        `Contested payments for ad credit: ${formatCount(contested_payments)}, with ${formatMoney(frozen_micros)} of earnings frozen. `}
      {refused_payouts > 0 && `Payouts that Stripe refused: ${formatCount(refused_payouts)}. `}
      <Anchor component={Link} to="/operator/payouts" inherit underline="always">
        See Payouts
      </Anchor>
    </Note>
  );
}
