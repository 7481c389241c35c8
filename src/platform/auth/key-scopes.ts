import { defineRefusal } from '../errors.js';

export const missingScope = defineRefusal('missing_scope', 'forbidden', 'The key lacks a scope');

/** `*` grants everything, and a module's `write` includes its `read`. */
export function grants(held: readonly string[], wanted: string): boolean {
  return (
    held.includes('*') || held.includes(wanted) || held.includes(wanted.replace(/:read$/, ':write'))
  );
}
