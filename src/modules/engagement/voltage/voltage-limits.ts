import { sql } from 'kysely';
import { createdAt, DAY, type Limit } from '../../../platform/index.js';
import { OLDEST_EARNING_MESSAGE_MS } from './earning/rules.js';
import { voltageFeature } from './voltage.feature.js';

const DISCORD_EPOCH_MS = createdAt('0').getTime();

function cooldown(name: string, startedAt: string): Limit {
  return {
    name,
    because: 'A cooldown on earning voltage stays until it ends.',
    uses: (standing) => sql`
      select 0 as subject_id, 1 as amount,
        ${sql.id(startedAt)} + make_interval(secs => ${standing.settings(voltageFeature).cooldown_seconds})
          as expires_at
      from erased where ${sql.id(startedAt)} is not null`,
  };
}

export const messageCooldown = cooldown('voltage.message_cooldown', 'last_message_at');
export const reactionCooldown = cooldown('voltage.reaction_cooldown', 'last_reaction_at');

export const countedReactions: Limit = {
  name: 'voltage.reactions',
  because: 'Which messages your reactions earned voltage on stays until they are too old to earn.',
  // The extra day is for events that come late.
  uses: () => sql`
    select message_id as subject_id, 1 as amount,
      instant_of((message_id >> 22) + ${DISCORD_EPOCH_MS + OLDEST_EARNING_MESSAGE_MS + DAY})
        as expires_at
    from erased`,
};
