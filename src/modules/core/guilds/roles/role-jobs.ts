import { z } from 'zod';
import {
  type Context,
  defineJob,
  type GuildContext,
  id,
  type JobQueue,
  type OutboxService,
  QUEUES,
} from '../../../../platform/index.js';
import type { MemberKey } from '../intake/member.store.js';

/** The most urgent first. A place in this list is stored as `urgency`. */
const ROLE_QUEUES: readonly JobQueue[] = [QUEUES.waiting, QUEUES.timelyRoles, QUEUES.cosmeticRoles];
export const WAITING = 0;
export const TIMELY = 1;

/** A change for more members than this is bulk work, whatever caused it. */
const FEW_MEMBERS = 25;
const REVIEWED_AT_ONCE = 1000;

export function urgencyOf(queue: JobQueue, members: number): number {
  return Math.max(ROLE_QUEUES.indexOf(queue), members > FEW_MEMBERS ? TIMELY : WAITING);
}

/** A guild makes one call at a time for each urgency, so a sync holds up nothing more urgent. */
export function roleLane(urgency: number): string {
  return `roles:${urgency}`;
}

const grantSchema = z.object({ userId: id, roleId: id });
export type Grant = z.infer<typeof grantSchema>;

const roleWorkSchema = z.object({ roleId: id, urgency: z.int() });
export type RoleWork = z.infer<typeof roleWorkSchema>;

/** Works through a role's due rows. With a member, it says that Galvan gave or owes them the role. */
export const reconcileRole = defineJob({
  name: 'guilds.reconcile_role',
  title: 'Changing a role',
  payload: z.union([roleWorkSchema, grantSchema]),
  maxAttempts: Infinity,
});

/** The one job that is parked for a role which the bot cannot hand out. */
export const resumeRole = defineJob({
  name: 'guilds.resume_role',
  title: 'Changing a role',
  payload: z.object({ roleId: id }),
  maxAttempts: Infinity,
});

export const forgetRole = defineJob({
  name: 'guilds.forget_role',
  title: 'Forgetting a deleted role',
  payload: z.object({ roleId: id }),
  queue: QUEUES.bookkeeping,
});

export const reviewMembers = defineJob({
  name: 'guilds.review_members',
  title: 'Restoring roles',
  payload: z.object({ userIds: z.array(id) }),
});

export function reconcileSoon(
  outbox: OutboxService,
  ctx: GuildContext,
  work: readonly RoleWork[],
): Promise<void> {
  const requests = work.map(({ roleId, urgency }) => ({
    payload: { roleId, urgency },
    key: `${roleId}:${urgency}`,
    keepWaiting: true,
    queue: ROLE_QUEUES[urgency],
    lane: roleLane(urgency),
  }));
  // In one order, since each waiting job is locked.
  requests.sort((a, b) => a.key.localeCompare(b.key));
  return outbox.addMany(ctx, reconcileRole, requests);
}

export function reviewSoon(
  outbox: OutboxService,
  ctx: Context,
  members: readonly MemberKey[],
  dueAt?: Date,
): Promise<void> {
  const requests = [...Map.groupBy(members, ({ guildId }) => guildId)].flatMap(([guildId, own]) => {
    const pages = Map.groupBy(own, (_member, index) => Math.floor(index / REVIEWED_AT_ONCE));
    return [...pages.values()].map((page) => ({
      guildId,
      dueAt,
      payload: { userIds: page.map(({ userId }) => userId) },
    }));
  });
  return outbox.addMany(ctx, reviewMembers, requests);
}
