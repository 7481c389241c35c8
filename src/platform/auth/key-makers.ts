import { defineRefusal } from '../errors.js';
import { Hook } from '../features/hooks.service.js';
import type { GuildContext } from '../tenancy/context.js';

export const keySuspended = defineRefusal('key_suspended', 'forbidden', 'This key is suspended');

/** Whether a key's maker is still in the guild, and still one of its administrators. */
export const makerLookup = new Hook<[ctx: GuildContext, makerId: string], boolean>();
