import { sql } from 'kysely';
import type { Limit } from '../../../platform/index.js';

export const graceAfterTimeout: Limit = {
  name: 'vote_timeouts.grace',
  because: 'Your safety from votes after a timeout stays until it runs out.',
  uses: () => sql`
    select 0 as subject_id, 1 as amount, grace_until as expires_at
    from erased where grace_until is not null`,
};
