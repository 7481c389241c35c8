import { sql } from 'kysely';
import type { Limit } from '../../../platform/index.js';

export const submissionsMade: Limit = {
  name: 'forms.submissions',
  because: 'How often you answered a form with a limit stays as long as the form and its limit.',
  uses: () => sql`
    select form_id as subject_id, 1 as amount, null as expires_at
    from erased join forms on (forms.guild_id, forms.id) = (erased.guild_id, form_id)
    where max_submissions > 0`,
  lastsWhile: `exists (
    select from forms
    where (guild_id, id) = (used_limits.guild_id, subject_id) and max_submissions > 0)`,
};
