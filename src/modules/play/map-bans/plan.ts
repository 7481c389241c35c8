import { invalidRequest, type SettingsOf } from '../../../platform/index.js';
import { draftOrder, mapOrder } from './order.js';
import type { Veto, VetoKind } from './map-bans.entities.js';
import type { mapBansFeature } from './map-bans.feature.js';

const TEAM_SIZE = 5;
export const MAX_BANS = 3;
const SIDES = { valorant_maps: ['Attack', 'Defence'], counterstrike_maps: ['CT', 'T'] };

export interface Format {
  readonly kind: VetoKind;
  /** For maps. */
  readonly bestOf?: number | undefined;
  /** For agents: how many each captain bans. */
  readonly bans?: number | undefined;
  /** In place of the guild's pool. A draft of players needs it. */
  readonly pool?: string[] | undefined;
}

type Plan = Pick<Veto, 'pool' | 'sides' | 'steps'>;

function holding(pool: string[], needed: number): string[] {
  if (pool.length < needed)
    throw invalidRequest(`pool: this format needs ${needed} names, and there are ${pool.length}`);
  return pool;
}

export function planOf(
  { kind, bestOf = 1, bans = 0, pool: given }: Format,
  settings: SettingsOf<typeof mapBansFeature>,
): Plan {
  if (kind === 'counterstrike_players') {
    const pool = holding(given ?? [], 2);
    return { pool, sides: [], steps: draftOrder(0, pool.length) };
  }
  if (kind === 'valorant_agents') {
    const pool = holding(given ?? settings[kind], 2 * (bans + TEAM_SIZE));
    return { pool, sides: [], steps: draftOrder(2 * bans, 2 * TEAM_SIZE) };
  }
  const pool = holding(given ?? settings[kind], bestOf);
  return { pool, sides: SIDES[kind], steps: mapOrder(pool.length, bestOf) };
}
