import type { License } from '@galvan/sdk';
import { useApi, useGuildId } from '../../../kit';

export type Tier = License['tier'];

const ORDER: Tier[] = ['none', 'starter', 'pro', 'enterprise'];

/** Tells whether a tier is above the guild's. Nothing is, until that is known. */
export function useIsLocked(): (needed: Tier) => boolean {
  const held = useApi('getLicense', useGuildId()).data?.tier ?? 'enterprise';
  return (needed) => ORDER.indexOf(needed) > ORDER.indexOf(held);
}
