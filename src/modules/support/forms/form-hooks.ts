import { type GuildContext, Hook } from '../../../platform/index.js';

/** A form was made or changed, or these submissions of it were made, changed or deleted. */
export const formChanged = new Hook<
  [tx: GuildContext, formId: string, submissionIds: readonly string[]]
>();
