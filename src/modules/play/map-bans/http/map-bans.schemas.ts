import { z } from 'zod';
import { defineEvent, id, timestamp } from '../../../../platform/index.js';
import { ACTIONS, made, mapsOf, nextStep } from '../order.js';
import { captainOf, type Veto, VETO_KINDS, VETO_STATUSES } from '../map-bans.entities.js';

const step = z.object({ captain_id: id, action: z.enum(ACTIONS) });

export const vetoSchema = z
  .object({
    id,
    kind: z.enum(VETO_KINDS),
    status: z.enum(VETO_STATUSES),
    first_captain_id: id,
    second_captain_id: id,
    pool: z.array(z.string()),
    choices: z.array(step.extend({ choice: z.string() })),
    next: step.extend({ turn: z.int(), options: z.array(z.string()) }).nullable(),
    maps: z
      .array(
        z.object({
          map: z.string(),
          picked_by_id: id.nullable().meta({ description: 'None for the decider.' }),
          side_chosen_by_id: id,
          side: z.string(),
        }),
      )
      .meta({ description: 'What is to be played, in order. Empty for a draft.' }),
    created_at: timestamp,
    closed_at: timestamp.nullable(),
  })
  .meta({ id: 'Veto' });

export function presentVeto(veto: Veto): z.input<typeof vetoSchema> {
  const next = veto.status === 'running' ? nextStep(veto) : undefined;
  return {
    id: veto.id,
    kind: veto.kind,
    status: veto.status,
    first_captain_id: veto.firstCaptainId,
    second_captain_id: veto.secondCaptainId,
    pool: veto.pool,
    choices: made(veto).map(({ captain, ...rest }) => ({
      captain_id: captainOf(veto, captain),
      ...rest,
    })),
    next: next
      ? {
          captain_id: captainOf(veto, next.captain),
          action: next.action,
          turn: veto.choices.length,
          options: next.options,
        }
      : null,
    maps: mapsOf(veto).map(({ map, pickedBy, sideChosenBy, side }) => ({
      map,
      picked_by_id: pickedBy === null ? null : captainOf(veto, pickedBy),
      side_chosen_by_id: captainOf(veto, sideChosenBy),
      side,
    })),
    created_at: veto.createdAt.toISOString(),
    closed_at: veto.closedAt?.toISOString() ?? null,
  };
}

export const vetoEnded = defineEvent({
  type: 'veto.ended',
  summary: 'A map ban or a draft was finished, called off or left to expire',
  data: z.object({ veto: vetoSchema }),
});
