import { sql } from 'kysely';
import { type Limit, toHundredths } from '../../../platform/index.js';
import { POSTINGS } from '../../core/ledger/index.js';
import { levelingFeature } from './leveling.feature.js';

const COOLDOWN = 'A cooldown on earning XP stays until it ends.';

export const messageCooldown: Limit = {
  name: 'leveling.message_cooldown',
  because: COOLDOWN,
  uses: () => sql`
    select 0 as subject_id, 1 as amount, cooldown_ends_at as expires_at
    from erased where cooldown_ends_at is not null`,
};

export const reactionCooldown: Limit = {
  name: 'leveling.reaction_cooldown',
  because: COOLDOWN,
  uses: (standing) => sql`
    select 0 as subject_id, 1 as amount,
      last_reaction_at + make_interval(secs => ${standing.settings(levelingFeature).cooldown_seconds})
        as expires_at
    from erased where last_reaction_at is not null`,
};

export const rewardedLevel: Limit = {
  name: 'leveling.rewarded_level',
  because: 'Where levels pay points, your highest level stays for good, so that none pays twice.',
  keepsHighest: true,
  uses: (standing) => {
    const { rewards } = standing.settings(levelingFeature);
    const paysNow = rewards.some(({ points }) => toHundredths(points) > 0n);
    // A reward that was taken out of the settings may be put back.
    return sql`
      select 0 as subject_id, rewarded_level as amount, null as expires_at from erased
      where rewarded_level > 0 and (${paysNow} or exists (
        select from ${POSTINGS} postings where guild_id = erased.guild_id and kind = 'level_reward'))`;
  },
};
