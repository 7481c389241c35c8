import { Hook } from '../features/hooks.service.js';
import type { GuildContext } from '../tenancy/context.js';

/** The channels and threads that the actor may not see. */
export const hiddenChannelsLookup = new Hook<[ctx: GuildContext], string[]>();
