import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  type Context,
  DiscordApplicationService,
  type DiscordEvent,
  eventBatch,
  type GuildContext,
  Handles,
  idArray,
  inTransaction,
  isRefusal,
  On,
  OutboxService,
  RetryLater,
  rowsOf,
  SECOND,
  type SystemContext,
  withEffect,
} from '../../../../platform/index.js';
import { type MemberKey, memberKeys, memberListRead, MEMBERS } from '../../../core/guilds/index.js';
import { Case } from '../cases/case.entities.js';
import { CasesService } from '../cases/cases.service.js';
import { SanctionTargetsService } from '../members/sanction-targets.service.js';
import { actionUnderWay } from '../moderation.errors.js';
import { PendingActionsService } from './pending-actions.service.js';
import { DiscordSanctionsService } from './discord-sanctions.service.js';
import { MemberNoticesService } from './member-notices.service.js';
import { deliverCases } from './return-job.js';
import { SanctionsService } from './sanctions.service.js';
import { afterReturn, timeoutOf } from './timeouts.js';

/** Brings someone who returns what the staff did while they were away, whatever the guild's tier. */
@Injectable()
export class ReturnsService {
  constructor(
    private readonly cases: CasesService,
    private readonly sanctions: SanctionsService,
    private readonly actions: PendingActionsService,
    private readonly discordSanctions: DiscordSanctionsService,
    private readonly notices: MemberNoticesService,
    private readonly targets: SanctionTargetsService,
    private readonly application: DiscordApplicationService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  /** Without the members intent, a return shows only in what the member does next. */
  @On(eventBatch)
  async followEvents(tx: SystemContext, events: readonly DiscordEvent[]): Promise<void> {
    const seen = events.flatMap((event) => {
      const tells = event.kind === 'member_joined' || !this.application.hasMembersIntent;
      if (!tells || !('member' in event) || !event.member) return [];
      return [{ guildId: event.guildId, userId: event.member.userId }];
    });
    if (seen.length === 0) return;
    const back = await tx.db.rows(sql<MemberKey>`
      select distinct guild_id, user_id
      from moderation_cases join ${rowsOf('seen', seen, memberKeys)} using (guild_id, user_id)
      where awaits_return`);
    await this.deliverSoon(tx, back);
  }

  /** Finds those who returned while no session was open. */
  @On(memberListRead)
  async followMemberLists(tx: Context, guildIds: readonly string[]): Promise<void> {
    const back = await tx.db.rows(sql<MemberKey>`
      select distinct guild_id, user_id
      from moderation_cases join ${MEMBERS} members using (guild_id, user_id)
      where guild_id = any (${idArray(guildIds)}) and awaits_return and left_at is null`);
    await this.deliverSoon(tx, back);
  }

  @Handles(deliverCases)
  async deliver(ctx: GuildContext, { userId }: { userId: string }): Promise<void> {
    const [first] = await this.cases.awaitingReturn(ctx, userId);
    if (!first) return;
    const draft = await this.sanctions.draft(ctx, 'mute', first, {
      reason: 'Decided while they were away',
    });
    const work = async (): Promise<void> => {
      const member = await this.targets.member(ctx, userId);
      if (!member) return;
      const awaited = await this.cases.awaitingReturn(ctx, userId);
      // A timeout that Discord refuses holds up no warning.
      await this.markDelivered(
        ctx,
        awaited.filter(({ type }) => type === 'warn'),
      );

      const current = timeoutOf(member);
      const wanted = afterReturn(current, awaited, await this.cases.active(ctx, userId, ['mute']));
      if (wanted !== current && Math.max(wanted, current) > this.clock.millis())
        await this.discordSanctions
          .setTimeout(ctx, draft, wanted)
          .catch(
            withEffect(`${first.userName} has returned, and their mute cannot be set or lifted.`),
          );
      await this.markDelivered(
        ctx,
        awaited.filter(({ type }) => type !== 'warn'),
      );
    };
    await this.actions.inTurn(ctx, draft, work).catch((error: unknown) => {
      throw isRefusal(error, actionUnderWay) ? new RetryLater(5 * SECOND) : error;
    });
  }

  /** They are told only of what is still in force. */
  private markDelivered(ctx: GuildContext, records: readonly Case[]): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      for (const record of records) {
        const where = { guildId: tx.guildId, id: record.id };
        await tx.db.em.nativeUpdate(Case, where, { awaitsReturn: false });
        if (!record.endedAt) await this.notices.request(tx, { ...record, awaitsReturn: false });
      }
    });
  }

  private deliverSoon(tx: Context, members: readonly MemberKey[]): Promise<void> {
    return this.outbox.addMany(
      tx,
      deliverCases,
      members.map(({ guildId, userId }) => ({
        guildId,
        payload: { userId },
        key: userId,
        keepWaiting: true,
      })),
    );
  }
}
