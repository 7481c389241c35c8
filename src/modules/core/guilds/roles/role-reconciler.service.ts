import { RateLimitError } from 'discord.js';
import { Injectable } from '@nestjs/common';
import { RESTJSONErrorCodes as Code, Routes } from 'discord-api-types/v10';
import {
  Blocked,
  Clock,
  DiscordApplicationService,
  type GuildContext,
  GuildRestClient,
  Handles,
  inTransaction,
  isRejection,
  needToAssign,
  ObstaclesService,
  OutboxService,
  ProblemsService,
  reasonFor,
  RetryLater,
  SECOND,
  SignalsService,
} from '../../../../platform/index.js';
import { Role } from '../guilds.entities.js';
import { markLeft } from '../intake/member.store.js';
import { PROFILES_ERASED } from '../intake/stored-profiles.js';
import { MemberSyncService } from '../member-sync.service.js';
import { roleLabel } from '../reach.js';
import { GATEWAY_LAG_MS, needsDiscord, nextStep, type RoleFacts, type Step } from './next-step.js';
import {
  forgetRole,
  type Grant,
  reconcileRole,
  reconcileSoon,
  resumeRole,
  reviewSoon,
  type RoleWork,
  TIMELY,
  WAITING,
} from './role-jobs.js';
import type { RoleCall } from './role-state.entities.js';
import * as store from './role-states.store.js';

/** Then the job goes to the back of its queue, so that other roles and guilds get their turn. */
const CALLS_A_RUN = 5;
/** Rows read in search of the next call: a few at first, and many once those needed none. */
const FIRST_LOOK = 5;
const LATER_LOOKS = 1000;

type Planned = RoleFacts & { readonly step: Step };

/** The one place that gives and takes the roles that sources want. */
@Injectable()
export class RoleReconcilerService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly obstacles: ObstaclesService,
    private readonly problems: ProblemsService,
    private readonly members: MemberSyncService,
    private readonly application: DiscordApplicationService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    private readonly signals: SignalsService,
  ) {}

  @Handles(reconcileRole)
  async reconcile(ctx: GuildContext, work: RoleWork | Grant): Promise<void> {
    if ('userId' in work) return this.adopt(ctx, work);
    const { roleId, urgency } = work;
    try {
      if (!(await this.workOn(ctx, work))) return await reconcileSoon(this.outbox, ctx, [work]);
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      await store.lowerUrgency(ctx, roleId);
      if (!(await this.outbox.wake(ctx, resumeRole, roleId)))
        await this.outbox.add(ctx, resumeRole, { roleId }, { key: roleId });
      return;
    }
    // What was held up may no longer be wanted.
    await this.outbox.wake(ctx, resumeRole, roleId);
    // Rows were passed over for a transaction that is marking them, and it may yet fail.
    if ((await store.dueWork(ctx, roleId)).some((due) => due.urgency === urgency))
      throw new RetryLater(SECOND);
  }

  @Handles(resumeRole)
  async resume(ctx: GuildContext, { roleId }: { roleId: string }): Promise<void> {
    const owed = this.plan(await store.factsOf(ctx, roleId)).find(({ step }) => needsDiscord(step));
    const obstacle = owed && (await this.obstacles.find(ctx, needToAssign(roleId)));
    if (!obstacle) return reconcileSoon(this.outbox, ctx, await store.dueWork(ctx, roleId));

    const role = await ctx.db.em.findOne(Role, { guildId: ctx.guildId, id: roleId });
    if (!role) return this.outbox.add(ctx, forgetRole, { roleId }, { key: roleId });
    const label = roleLabel(role.name);
    throw new Blocked(
      obstacle,
      owed.isWanted
        ? `Members are waiting to be given ${label}.`
        : `Members keep ${label}, which should be taken back.`,
    );
  }

  /** Makes a few calls, and tells whether that was all. The job must be in the urgency's lane. */
  async workOn(ctx: GuildContext, work: RoleWork, onlyUserId?: string): Promise<boolean> {
    for (let calls = 0; calls < CALLS_A_RUN; calls += 1) {
      const next = await this.claimNext(ctx, work, onlyUserId);
      if (!next) return true;
      if (next.step === 'give' && !(await this.isStillToGive(ctx, work, next))) continue;
      if (next.step === 'give' || next.step === 'take') await this.call(ctx, work, next, next.step);
      else await this.lookUp(ctx, work, next.userId);
    }
    return false;
  }

  private async adopt(ctx: GuildContext, grant: Grant): Promise<void> {
    await inTransaction(ctx, async (tx) => {
      const [known] = await store.factsOf(tx, grant.roleId, [grant.userId]);
      const work = await store.markDue(tx, [grant], TIMELY, known ? 'lacking' : 'given');
      await reconcileSoon(this.outbox, tx, work);
    });
  }

  /** Settles the due rows that need no call, up to the first that does. */
  private async claimNext(
    ctx: GuildContext,
    work: RoleWork,
    onlyUserId: string | undefined,
  ): Promise<Planned | undefined> {
    const { roleId } = work;
    for (let limit = FIRST_LOOK; ; limit = LATER_LOOKS) {
      const { next, count } = await inTransaction(ctx, async (tx) => {
        const userIds = await store.lockDue(tx, work, limit, onlyUserId);
        // Read after the lock, so that every wish which has marked these rows shows.
        const rows = userIds.length > 0 ? this.plan(await store.factsOf(tx, roleId, userIds)) : [];
        const settled = rows.filter(({ step }) => !needsDiscord(step));
        await this.settle(tx, roleId, settled);

        const first = rows.find(({ step }) => needsDiscord(step));
        if (first?.step === 'give' || first?.step === 'take')
          await store.setOpenCall(tx, { userId: first.userId, roleId }, first.step);
        return { next: first, count: rows.length };
      });
      if (next || count < limit) return next;
    }
  }

  private plan(rows: readonly RoleFacts[]): Planned[] {
    const { hasMembersIntent } = this.application;
    const knowledge = { now: this.clock.millis(), hasMembersIntent };
    return rows.map((facts) => ({ ...facts, step: nextStep(facts, knowledge) }));
  }

  private async settle(
    tx: GuildContext,
    roleId: string,
    rows: readonly { userId: string; step: Step }[],
  ): Promise<void> {
    await store.settle(tx, roleId, rows);
    const membersAt = (wanted: Step) =>
      rows
        .filter(({ step }) => step === wanted)
        .map(({ userId }) => ({ guildId: tx.guildId, userId }));
    await reviewSoon(this.outbox, tx, membersAt('review'));
    // The news that they are in may be in a batch that began before this row said it waits for them.
    await reviewSoon(this.outbox, tx, membersAt('awaiting'), this.clock.after(GATEWAY_LAG_MS));
  }

  /**
   * Without the members intent, a member may have been given the role by hand, or have come back and
   * not passed screening, since they last did something. Only someone who waits has just been seen.
   */
  private async isStillToGive(ctx: GuildContext, work: RoleWork, next: Planned): Promise<boolean> {
    if (this.application.hasMembersIntent || work.urgency === WAITING) return true;
    const grant = { userId: next.userId, roleId: work.roleId };
    await store.setOpenCall(ctx, grant, next.openCall);
    await this.lookUp(ctx, work, next.userId);
    const [fresh] = this.plan(await store.factsOf(ctx, work.roleId, [next.userId]));
    if (fresh?.step !== 'give') return false;
    await store.setOpenCall(ctx, grant, 'give');
    return true;
  }

  /** Of a stranger, it is not known whether they have the role or have passed screening. */
  private async lookUp(ctx: GuildContext, { roleId }: RoleWork, userId: string): Promise<void> {
    await this.obstacles.assertNone(ctx, needToAssign(roleId));
    if (!(await this.members.refresh(ctx, userId)))
      await this.settle(ctx, roleId, [{ userId, step: 'awaiting' }]);
  }

  private async call(
    ctx: GuildContext,
    work: RoleWork,
    { userId, openCall, isWanted }: Planned,
    call: RoleCall,
  ): Promise<void> {
    const { guildId } = ctx;
    const { roleId } = work;
    const route = Routes.guildMemberRole(guildId, userId, roleId);
    const askedAt = this.clock.millis();
    try {
      await (call === 'give' ? this.rest.put(ctx, route) : this.rest.delete(ctx, route));
    } catch (error) {
      // After any other failure, the call may have gone through.
      if (error instanceof Blocked || error instanceof RateLimitError)
        await store.setOpenCall(ctx, { userId, roleId }, openCall);
      if (error instanceof Blocked || !isRejection(error)) throw error;

      const isGone = isRejection(error, Code.UnknownMember, Code.UnknownUser);
      if (isGone) await markLeft(ctx.db, [{ guildId, userId, at: askedAt }]);
      else await this.reportRefusal(ctx, reasonFor(error));
      const step = !isWanted ? 'forget' : isGone ? 'awaiting' : 'refused';
      return this.settle(ctx, roleId, [{ userId, step }]);
    }
    await store.noteCall(ctx, { ...work, userId }, call, this.clock.now());
    // If the change is undone by hand, the member's next message looks like their last one.
    if (!this.application.hasMembersIntent)
      await this.signals.send(ctx.db, PROFILES_ERASED, [`${guildId}:${userId}`]);
  }

  private reportRefusal(ctx: GuildContext, reason: string): Promise<void> {
    return this.problems.raise(ctx, {
      key: 'role_change_refused',
      code: 'delivery_failed',
      message: `A member's role could not be changed. ${reason}`,
      fix: "Change it by hand. If this keeps happening, tell the bot's operator.",
    });
  }
}
