import { defineRefusal } from '../errors.js';
import type { Actor } from '../tenancy/context.js';

export const missingScope = defineRefusal('missing_scope', 'forbidden', 'The key lacks a scope');

/** `*` grants everything, and a module's `write` includes its `read`. */
export function grants(held: readonly string[], wanted: string): boolean {
  return (
    held.includes('*') || held.includes(wanted) || held.includes(wanted.replace(/:read$/, ':write'))
  );
}

/** For what makes someone staff, since that opens every module to them. Only a key has scopes. */
export function assertHoldsEveryScope({ scopes }: Actor, act: string): void {
  if (scopes && !scopes.includes('*')) throw missingScope(`${act} needs a key with the scope *.`);
}
