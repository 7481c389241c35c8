import { sql } from 'kysely';
import { type Limit, weekAround, zoneOf } from '../../../platform/index.js';

export const weeklyVouchers: Limit = {
  name: 'vouchers.week',
  because: 'How often you bought a voucher with a weekly limit stays until the week ends.',
  uses: (standing, now) => {
    const week = weekAround(now, zoneOf(standing));
    return sql`
      select voucher_id as subject_id, 1 as amount, ${week.until} as expires_at
      from erased join vouchers on (vouchers.guild_id, vouchers.id) = (erased.guild_id, voucher_id)
      where weekly_limit is not null and created_at >= ${week.from}`;
  },
};
