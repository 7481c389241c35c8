import { Hook } from '../features/hooks.service.js';
import type { GuildContext } from '../tenancy/context.js';

// Both run in the erasing transaction, outside row-level security: name the guild in each statement.

/** For what a declaration cannot say, such as a stake to settle. Runs before any row is erased. */
export const memberErasing = new Hook<[tx: GuildContext, userId: string]>();

/** Runs before any of the guild's rows is deleted. */
export const guildErasing = new Hook<[tx: GuildContext]>();
