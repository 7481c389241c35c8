import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';
import type { Step } from './order.js';

export const VETO_KINDS = [
  'valorant_maps',
  'valorant_agents',
  'counterstrike_maps',
  'counterstrike_players',
] as const;
export type VetoKind = (typeof VETO_KINDS)[number];

export const VETO_STATUSES = ['running', 'finished', 'cancelled', 'expired'] as const;
export type VetoStatus = (typeof VETO_STATUSES)[number];

/** It keeps its own copy of the pool, so a change of the settings does not reach it. */
export const Veto = defineEntity({
  name: 'Veto',
  ...tenantTable('vetoes'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    kind: p.text().$type<VetoKind>(),
    status: p.text().$type<VetoStatus>(),
    firstCaptainId: column.id(),
    secondCaptainId: column.id(),
    pool: p.json<string[]>(),
    sides: p.json<string[]>(),
    steps: p.json<Step[]>(),
    choices: p.json<string[]>(),
    createdAt: column.instant(),
    dueAt: column.instant(),
    closedAt: column.instant().nullable().index(),
  },
  checks: [
    check.oneOf('kind', VETO_KINDS),
    check.oneOf('status', VETO_STATUSES),
    check.emptyWhile('closed_at', ['running']),
  ],
});
export type Veto = InferEntity<typeof Veto>;

export function captainOf(veto: Veto, captain: 0 | 1): string {
  return captain === 0 ? veto.firstCaptainId : veto.secondCaptainId;
}
