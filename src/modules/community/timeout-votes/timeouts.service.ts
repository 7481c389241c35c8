import { randomInt } from 'node:crypto';
import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  AuditTrailService,
  Clock,
  defineJob,
  EventsService,
  formatDuration,
  type GuildContext,
  Handles,
  HOUR,
  id,
  inTransaction,
  MINUTE,
  newestFirst,
  notFound,
  olderThan,
  OutboxService,
  PanelsService,
  SECOND,
  SettingsService,
  type Slice,
  StandingsService,
} from '../../../platform/index.js';
import { RoleGrantsService, TIMEOUT_ROLES } from '../../core/guilds/index.js';
import { TimeoutVote, type VoteStatus } from './timeout-votes.entities.js';
import { presentVote, voteClosed, votePassed } from './http/timeout-votes.schemas.js';
import {
  notInTimeout,
  rollTooSoon,
  votePanel,
  timeoutVotesFeature,
} from './timeout-votes.feature.js';

export const ESCAPE_ROLL = 15;
/** Without a wait, rolling until it works would take seconds. */
const ROLL_EVERY_MS = MINUTE;
const LOCKED = { lockMode: LockMode.PESSIMISTIC_WRITE } as const;

export const voteDue = defineJob({
  name: 'vote_timeouts.due',
  title: 'Ending a timeout or its vote',
  payload: z.object({ voteId: id }),
  maxAttempts: Infinity,
});

/** What follows a vote: the count, the role, and every way out of it. */
@Injectable()
export class TimeoutsService {
  constructor(
    private readonly grants: RoleGrantsService,
    private readonly settings: SettingsService,
    private readonly standings: StandingsService,
    private readonly panels: PanelsService,
    private readonly outbox: OutboxService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
  ) {}

  /** From 0 to 20. */
  roll(ctx: GuildContext, userId: string): Promise<number> {
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      const vote = await db.em.findOne(TimeoutVote, { guildId, userId, status: 'serving' }, LOCKED);
      if (!vote) throw notInTimeout('You have nothing to escape from.');
      const waitMs = (vote.rolledAt?.getTime() ?? 0) + ROLL_EVERY_MS - this.clock.millis();
      if (waitMs > 0)
        throw rollTooSoon(`Roll again in ${formatDuration(Math.ceil(waitMs / SECOND) * SECOND)}.`);

      const rolled = randomInt(21);
      if (rolled >= ESCAPE_ROLL) await this.close(tx, vote, 'escaped');
      else await this.change(tx, vote, { rolledAt: this.clock.now() });
      return rolled;
    });
  }

  /** For staff: stops a vote, or ends its timeout. */
  lift(ctx: GuildContext, id: string): Promise<TimeoutVote> {
    return inTransaction(ctx, async (tx) => {
      const vote = await this.find(tx, id, LOCKED);
      if (vote.closedAt) throw notInTimeout('This is over already.');
      await this.audit.record(tx, 'timeout_vote.lifted', { vote_id: id, user_id: vote.userId });
      return this.close(tx, vote, 'lifted');
    });
  }

  async find(
    { db, guildId }: GuildContext,
    id: string,
    options?: typeof LOCKED,
  ): Promise<TimeoutVote> {
    const vote = await db.em.findOne(TimeoutVote, { guildId, id }, options);
    if (!vote) throw notFound('There is no such vote.');
    return vote;
  }

  list({ db, guildId }: GuildContext, slice: Slice): Promise<TimeoutVote[]> {
    return db.em.find(TimeoutVote, { guildId, ...olderThan(slice) }, newestFirst(slice));
  }

  @Handles(voteDue)
  due(ctx: GuildContext, { voteId }: { voteId: string }): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const vote = await tx.db.em.findOne(
        TimeoutVote,
        { guildId: tx.guildId, id: voteId, closedAt: null, dueAt: { $lte: this.clock.now() } },
        LOCKED,
      );
      if (vote?.status === 'voting') await this.count(tx, vote);
      else if (vote) await this.close(tx, vote, 'served');
    });
  }

  private async count(tx: GuildContext, voting: TimeoutVote): Promise<void> {
    const { id, userId, roleId, votesFor, votesAgainst, votesNeeded } = voting;
    const standing = await this.standings.of(tx);
    if (votesFor < votesNeeded || votesFor <= votesAgainst || !standing.runs(timeoutVotesFeature)) {
      await this.close(tx, voting, 'failed');
      return;
    }
    const dueAt = this.clock.after(standing.settings(timeoutVotesFeature).timeout_minutes * MINUTE);
    const vote = await this.change(tx, voting, { status: 'serving', dueAt, voterIds: [] });
    await this.grants.replace(tx, TIMEOUT_ROLES, [{ userId, roleId }], [userId]);
    await this.outbox.add(tx, voteDue, { voteId: id }, { key: id, dueAt });
    await this.events.publish(tx, votePassed, { vote: presentVote(vote) });
    await this.panels.refresh(tx, votePanel, id);
  }

  private async close(
    tx: GuildContext,
    open: TimeoutVote,
    status: VoteStatus,
  ): Promise<TimeoutVote> {
    const { grace_hours: hours } = await this.settings.get(tx, timeoutVotesFeature);
    const vote = await this.change(tx, open, {
      status,
      voterIds: [],
      closedAt: this.clock.now(),
      graceUntil: open.status === 'serving' ? this.clock.after(hours * HOUR) : null,
    });
    await this.grants.replace(tx, TIMEOUT_ROLES, [], [vote.userId]);
    await this.outbox.cancel(tx, voteDue, vote.id);
    await this.events.publish(tx, voteClosed, { vote: presentVote(vote) });
    await this.panels.retire(tx, votePanel, vote.id);
    return vote;
  }

  private async change(
    { db, guildId }: GuildContext,
    vote: TimeoutVote,
    change: Partial<TimeoutVote>,
  ): Promise<TimeoutVote> {
    await db.em.nativeUpdate(TimeoutVote, { guildId, id: vote.id }, change);
    return { ...vote, ...change };
  }
}
