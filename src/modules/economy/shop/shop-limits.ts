import { sql } from 'kysely';
import { type Limit, weekAround, zoneOf } from '../../../platform/index.js';

export const weeklyPurchases: Limit = {
  name: 'shop.week',
  because: 'How often you bought an item with a weekly limit stays until the week ends.',
  uses: (standing, now) => {
    const week = weekAround(now, zoneOf(standing));
    return sql`
      select item_id as subject_id, 1 as amount, ${week.until} as expires_at
      from erased join shop_items item on (item.guild_id, item.id) = (erased.guild_id, item_id)
      where weekly_limit is not null and status <> 'refunded' and created_at >= ${week.from}`;
  },
};
