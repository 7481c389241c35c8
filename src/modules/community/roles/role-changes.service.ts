import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  Clock,
  type GuildContext,
  idArray,
  inTransaction,
  MINUTE,
  newestFirst,
  newId,
  notFound,
  olderThan,
  SECOND,
  type Slice,
} from '../../../platform/index.js';
import { GuildDirectoryService, RankService } from '../../core/guilds/index.js';
import { type Audience, RoleAudiencesService } from './role-audiences.service.js';
import { RoleChange } from './role-change.entities.js';
import { RoleChangeRunnerService } from './role-change-runner.service.js';
import { changeEnded, changeRunning } from './roles.errors.js';

export const MAX_DELAY_MS = MINUTE;
const MAX_RUNNING = 5;

export interface ChangeOrder extends Audience {
  readonly roleId: string;
  /** Between two members. A second for `everyone`, and none for the smaller audiences. */
  readonly delayMs?: number | undefined;
  readonly progressChannelId?: string | undefined;
}

/** Gives a role to many members: everyone, a voice channel or a thread. */
@Injectable()
export class RoleChangesService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly audiences: RoleAudiencesService,
    private readonly runner: RoleChangeRunnerService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
    private readonly rank: RankService,
  ) {}

  /** The members are fixed now. Whoever joins later is not part of it. */
  async start(ctx: GuildContext, order: ChangeOrder): Promise<RoleChange> {
    const { roleId, kind, progressChannelId } = order;
    await this.rank.assertAssignable(ctx, roleId);
    if (progressChannelId)
      await this.directory.assertPostable(ctx, progressChannelId, 'progress_channel_id');
    const userIds = await this.audiences.lacking(ctx, roleId, order);
    const auditReason = await this.directory.auditReason(ctx, 'Bulk role change');

    return inTransaction(ctx, async (tx) => {
      const { guildId, db } = tx;
      await this.assertRoom(tx, roleId);
      const id = newId();
      await db.em.insert(RoleChange, {
        guildId,
        id,
        roleId,
        auditReason,
        status: 'running',
        total: userIds.length,
        given: 0,
        skipped: 0,
        delayMs: order.delayMs ?? (kind === 'everyone' ? SECOND : 0),
        progressChannelId: userIds.length > 0 ? progressChannelId : null,
        createdAt: this.clock.now(),
      });
      await db.run(sql`
        insert into role_change_members (guild_id, change_id, user_id)
        select ${guildId}, ${id}, unnest(${idArray(new Set(userIds))})`);
      await this.audit.record(tx, 'role_change.started', {
        change_id: id,
        role_id: roleId,
        total: userIds.length,
      });
      await (userIds.length > 0 ? this.runner.begin(tx, id) : this.runner.end(tx, id, 'done'));
      return this.get(tx, id);
    });
  }

  /** Those who have the role by now keep it. */
  cancel(ctx: GuildContext, id: string): Promise<RoleChange> {
    return inTransaction(ctx, async (tx) => {
      const isCancelled = await this.runner.end(tx, id, 'cancelled');
      const change = await this.get(tx, id);
      if (!isCancelled) throw changeEnded(`That role change is ${change.status} already.`);
      await this.audit.record(tx, 'role_change.cancelled', { change_id: id });
      return change;
    });
  }

  async get({ db, guildId }: GuildContext, id: string): Promise<RoleChange> {
    const change = await db.em.findOne(RoleChange, { guildId, id });
    if (!change) throw notFound('There is no such role change.');
    return change;
  }

  list({ db, guildId }: GuildContext, slice: Slice): Promise<RoleChange[]> {
    return db.em.find(RoleChange, { guildId, ...olderThan(slice) }, newestFirst(slice));
  }

  private async assertRoom({ db, guildId }: GuildContext, roleId: string): Promise<void> {
    await db.lock(`role_changes:${guildId}`);
    const running = await db.em.find(RoleChange, { guildId, status: 'running' });
    if (running.some((change) => change.roleId === roleId))
      throw changeRunning('That role is being given out already. Wait for that, or cancel it.');
    if (running.length >= MAX_RUNNING)
      throw changeRunning(`At most ${MAX_RUNNING} bulk role changes can run at once.`);
  }
}
