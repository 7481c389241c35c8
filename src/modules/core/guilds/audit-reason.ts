import type { Actor } from '../../../platform/index.js';

/** Discord's audit log names the bot as the actor, so the reason says who it acted for. */
export function auditReason(
  reason: string | null | undefined,
  actorType: Actor['type'],
  actorName: string | null | undefined,
): string {
  const by = actorName ? `by ${actorName}` : actorType === 'system' ? 'automatic' : 'by the API';
  return `${reason ?? 'No reason given'} · ${by}`;
}
