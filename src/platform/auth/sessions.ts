import type { Access } from '../discord/interactions/member-context.js';
import { defineRefusal } from '../errors.js';
import { Hook } from '../features/hooks.service.js';
import type { GuildContext, SystemContext } from '../tenancy/context.js';
import type { KeyHolder } from './key-holders.js';

export const CSRF_HEADER = 'x-csrf-token';

export const csrfFailed = defineRefusal('csrf_failed', 'forbidden', 'The CSRF token is wrong');

/** A person who is signed in to the dashboard. */
export interface Visitor {
  readonly userId: string;
  readonly isOperator: boolean;
  /** Only the dashboard's own pages can read it, so it proves where a request comes from. */
  readonly csrfToken: string;
}

/** Answered by the module that keeps sessions, from a request's `Cookie` header. */
export const visitorLookup = new Hook<[ctx: SystemContext, cookies: string], Visitor | undefined>();

/** What a person is in a guild right now. Nothing if they are not in it. */
export const memberAccessLookup = new Hook<
  [ctx: GuildContext, userId: string],
  Access | undefined
>();

/** Whether a person is timed out in a guild, as far as the last `memberAccessLookup` found. */
export const timeoutLookup = new Hook<
  [ctx: GuildContext, userId: string, access: Access],
  boolean
>();

/** Whether a person owns an account, and so may do what its key may. */
export const accountOwnership = new Hook<
  [ctx: SystemContext, account: KeyHolder, userId: string],
  boolean
>();
