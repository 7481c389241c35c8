import { Injectable } from '@nestjs/common';
import { RESTJSONErrorCodes as Code, Routes } from 'discord-api-types/v10';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  ChannelDeliveryService,
  Clock,
  defineJob,
  EventsService,
  type GuildContext,
  GuildRestClient,
  Handles,
  id,
  inTransaction,
  isRejection,
  type JobRun,
  OutboxService,
  QUEUES,
  rankedMemberOf,
  reasonFor,
  withEffect,
} from '../../../platform/index.js';
import { AdminCheckService } from '../../core/guilds/index.js';
import { type ChangeStatus, RoleChange, RoleChangeMember } from './role-change.entities.js';
import { presentChange, roleChangeEnded } from './http/role-change.schemas.js';
import { progress } from './discord/roles.views.js';

const SHOWN_EVERY = 10;

const payload = z.object({ changeId: id });
type Payload = z.infer<typeof payload>;
/** A change that the operator started has no starter. */
const step = payload.extend({ starterId: id.optional() });

const giveNext = defineJob({
  name: 'roles.give_next',
  title: 'Giving a role to many members',
  payload: step,
  queue: QUEUES.timelyRoles,
  maxAttempts: Infinity,
});
const showProgress = defineJob({
  name: 'roles.show_progress',
  title: "Showing a role change's progress",
  payload,
  queue: QUEUES.cosmeticMessages,
});

/** Works through a change a member at a time. Each step is a job, so a restart loses no place. */
@Injectable()
export class RoleChangeRunnerService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly outbox: OutboxService,
    private readonly delivery: ChannelDeliveryService,
    private readonly admins: AdminCheckService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  async begin(tx: GuildContext, changeId: string): Promise<void> {
    await this.show(tx, changeId);
    const starterId = rankedMemberOf(tx.actor);
    await this.outbox.add(tx, giveNext, { changeId, starterId }, { key: changeId });
  }

  /** False if it is not running. */
  end(
    ctx: GuildContext,
    changeId: string,
    status: ChangeStatus,
    failure?: string,
  ): Promise<boolean> {
    return inTransaction(ctx, async (tx) => {
      const change = await tx.db.maybeOne(sql<RoleChange>`
        update role_changes set status = ${status}, failure = ${failure ?? null}, ended_at = ${this.clock.now()}
        where guild_id = ${tx.guildId} and id = ${changeId} and status = 'running'
        returning *`);
      if (!change) return false;
      await tx.db.em.nativeDelete(RoleChangeMember, { guildId: tx.guildId, changeId });
      await this.events.publish(tx, roleChangeEnded, presentChange(change));
      await this.show(tx, changeId);
      return true;
    });
  }

  @Handles(giveNext)
  async giveNext(ctx: GuildContext, job: z.infer<typeof step>, run: JobRun): Promise<void> {
    const { changeId, starterId } = job;
    const { db, guildId } = ctx;
    const change = await db.em.findOne(RoleChange, { guildId, id: changeId, status: 'running' });
    if (!change) return;
    const next = await db.em.findOne(
      RoleChangeMember,
      { guildId, changeId },
      { orderBy: { userId: 'asc' } },
    );
    if (!next) return void (await this.end(ctx, changeId, 'done'));
    if (starterId && !(await this.admins.isStillAdmin(ctx, starterId, [change.roleId]))) {
      const failure = 'Whoever started this has left, or may not hand out the role any more.';
      return void (await this.end(ctx, changeId, 'failed', failure));
    }

    let isGiven = true;
    try {
      await this.rest.put(ctx, Routes.guildMemberRole(guildId, next.userId, change.roleId), {
        reason: change.auditReason,
      });
    } catch (error) {
      if (!isRejection(error)) throw error;
      const failure = reasonFor(error);
      // Any other refusal would meet every member, and Discord bans an address that collects them.
      if (!isRejection(error, Code.UnknownMember, Code.UnknownUser)) {
        await this.end(ctx, changeId, 'failed', failure);
        return;
      }
      isGiven = false;
    }
    await inTransaction(ctx, async (tx) => {
      if (await this.outbox.finishNow(tx, run)) await this.advance(tx, job, next.userId, isGiven);
    });
  }

  @Handles(showProgress)
  async showProgress(ctx: GuildContext, { changeId }: Payload, run: JobRun): Promise<void> {
    const where = { guildId: ctx.guildId, id: changeId };
    const change = await ctx.db.em.findOne(RoleChange, where);
    if (!change?.progressChannelId) return;
    const { progressChannelId: channelId, progressMessageId: shownId } = change;
    const message = progress(change);
    try {
      if (shownId && (await this.delivery.edit(ctx, channelId, shownId, message)) === 'edited')
        return;
      const progressMessageId = await this.delivery.post(ctx, channelId, message, run.nonce, {
        isRedrawn: true,
      });
      await ctx.db.em.nativeUpdate(RoleChange, where, { progressMessageId });
    } catch (error) {
      if (!isRejection(error, Code.UnknownChannel))
        withEffect("A role change's progress could not be shown.")(error);
      await ctx.db.em.nativeUpdate(RoleChange, where, { progressChannelId: null });
    }
  }

  /** Also counts a role that went out while the change was being cancelled. */
  private async advance(
    tx: GuildContext,
    job: z.infer<typeof step>,
    userId: string,
    isGiven: boolean,
  ): Promise<void> {
    const { changeId } = job;
    const { status, total, given, skipped, delayMs } = await tx.db.one(sql<RoleChange>`
      update role_changes set given = given + ${Number(isGiven)}, skipped = skipped + ${Number(!isGiven)}
      where guild_id = ${tx.guildId} and id = ${changeId}
      returning *`);
    await tx.db.em.nativeDelete(RoleChangeMember, { guildId: tx.guildId, changeId, userId });
    if (status !== 'running' || (given + skipped) % SHOWN_EVERY === 0)
      await this.show(tx, changeId);
    if (status !== 'running') return;
    const dueAt = this.clock.after(given + skipped < total ? delayMs : 0);
    await this.outbox.add(tx, giveNext, job, { key: changeId, dueAt });
  }

  private show(tx: GuildContext, changeId: string): Promise<void> {
    return this.outbox.add(tx, showProgress, { changeId }, { key: changeId });
  }
}
