import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  accessOf,
  Clock,
  formatDuration,
  type GuildContext,
  inTransaction,
  type MemberContext,
  MINUTE,
  newId,
  OutboxService,
  PanelsService,
  SECOND,
  UsedLimitsService,
} from '../../../platform/index.js';
import { GuildDirectoryService, RankService } from '../../core/guilds/index.js';
import { TimeoutsService, voteDue } from './timeouts.service.js';
import { TimeoutVote } from './timeout-votes.entities.js';
import {
  noTimeoutRole,
  votePanel,
  voteRefused,
  timeoutVotesFeature,
} from './timeout-votes.feature.js';
import { graceAfterTimeout } from './timeout-vote-limits.js';

const VOTE_MS = 30 * SECOND;

/** Opens votes and takes their ballots. */
@Injectable()
export class TimeoutVotesService {
  constructor(
    private readonly timeouts: TimeoutsService,
    private readonly directory: GuildDirectoryService,
    private readonly rank: RankService,
    private readonly panels: PanelsService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    private readonly usedLimits: UsedLimitsService,
  ) {}

  /** Opens a vote on the member, or joins the one that is open. Either is a vote in favour. */
  async propose(
    ctx: MemberContext,
    { userId, roleIds }: { userId: string; roleIds: readonly string[] },
  ): Promise<TimeoutVote> {
    const { role_id: roleId, votes_needed: votesNeeded } =
      ctx.standing.settings(timeoutVotesFeature);
    if (!roleId) throw noTimeoutRole('An admin must pick the role in the settings first.');
    await this.rank.assertBotAssigns(ctx, roleId);
    const permissions = (await this.directory.authorityOf(ctx, userId, roleIds)).permissions();
    if (
      accessOf({ permissions: String(permissions), roles: [...roleIds] }, ctx.standing) !== 'member'
    )
      throw voteRefused("The server's staff cannot be voted out.");

    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      await db.lock(`timeout_votes:${guildId}:${userId}`);
      const latest = await db.em.findOne(
        TimeoutVote,
        { guildId, userId },
        { orderBy: { id: 'desc' } },
      );
      if (latest?.status === 'voting') return this.cast(tx, latest.id, ctx.userId, true);
      if (latest?.status === 'serving') throw voteRefused('They are in timeout already.');
      const now = this.clock.millis();
      const [erased] = await this.usedLimits.find(tx, guildId, graceAfterTimeout, [
        { userId, at: now },
      ]);
      const graceMs = ((erased?.expiresAt ?? latest?.graceUntil)?.getTime() ?? 0) - now;
      if (graceMs > 0)
        throw voteRefused(
          `They are safe from votes for ${formatDuration(Math.ceil(graceMs / MINUTE) * MINUTE)}.`,
        );

      const [id, dueAt] = [newId(), this.clock.after(VOTE_MS)];
      await db.em.insert(TimeoutVote, {
        guildId,
        id,
        userId,
        roleId,
        status: 'voting',
        voterIds: [ctx.userId],
        votesFor: 1,
        votesAgainst: 0,
        votesNeeded,
        createdAt: this.clock.now(),
        dueAt,
      });
      await this.outbox.add(tx, voteDue, { voteId: id }, { key: id, dueAt });
      await this.panels.place(tx, votePanel, ctx.channelId, id);
      return this.timeouts.find(tx, id);
    });
  }

  cast(ctx: GuildContext, id: string, voterId: string, isFor: boolean): Promise<TimeoutVote> {
    return inTransaction(ctx, async (tx) => {
      const tally = sql.id(isFor ? 'votes_for' : 'votes_against');
      const isCounted = await tx.db.run(sql`
        update timeout_votes
        set ${tally} = ${tally} + 1, voter_ids = voter_ids || ${voterId}::bigint
        where guild_id = ${tx.guildId} and id = ${id} and status = 'voting'
          and due_at > ${this.clock.now()} and ${voterId}::bigint <> all (voter_ids)`);
      const vote = await this.timeouts.find(tx, id);
      if (!isCounted)
        throw voteRefused(
          vote.voterIds.includes(voterId) ? 'You have voted.' : 'The vote is over.',
        );
      await this.panels.refresh(tx, votePanel, id);
      return vote;
    });
  }
}
