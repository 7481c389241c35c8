import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  defineRefusal,
  EventsService,
  formatDuration,
  type GuildContext,
  inTransaction,
  rowsOf,
  SECOND,
  StandingsService,
} from '../../../platform/index.js';
import { VoltageBansService } from '../../core/voltage-bans/index.js';
import { ISSUER, LedgerService, move, wallet } from '../../core/ledger/index.js';
import { holds, type Participant } from '../../core/guilds/index.js';
import { ClaimRulesService } from './claim-rules.service.js';
import { type Claim, type Share, sharesOf } from './claim-kinds.js';
import { type ClaimKind, LastClaim } from './claims.entities.js';
import { pointsClaimed, presentClaim } from './http/claims.schemas.js';

export const alreadyClaimed = defineRefusal('already_claimed', 'conflict', 'Already claimed');
export const nothingToClaim = defineRefusal('nothing_to_claim', 'conflict', 'Nothing to claim');

const NOTHING: Record<ClaimKind, string> = {
  daily: 'This server has no daily points.',
  weekly: 'None of your roles has weekly points.',
  role: 'None of your roles has role points.',
};

@Injectable()
export class ClaimsService {
  constructor(
    private readonly rules: ClaimRulesService,
    private readonly ledger: LedgerService,
    private readonly bans: VoltageBansService,
    private readonly standings: StandingsService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  claim(ctx: GuildContext, who: Participant, kind: ClaimKind): Promise<Claim> {
    const { userId } = who;
    return inTransaction(ctx, async (tx) => {
      await this.bans.assertClear(tx, userId);
      const shares = await this.sharesFor(tx, who, kind);
      if (shares.length === 0) throw nothingToClaim(NOTHING[kind]);

      const slotOf = ({ roleId }: Share): string => (kind === 'role' && roleId ? roleId : '0');
      const taken = await this.take(tx, userId, kind, shares, slotOf);
      const paid = shares.filter((share) => taken.includes(slotOf(share)));
      const { availableAt: nextAt } = await tx.db.em.findOneOrFail(
        LastClaim,
        { guildId: tx.guildId, userId, kind, roleId: shares.map(slotOf) },
        { orderBy: { availableAt: 'asc' } },
      );
      if (paid.length === 0) {
        const wait = formatDuration(Math.max(SECOND, nextAt.getTime() - this.clock.millis()));
        throw alreadyClaimed(`You can claim again in ${wait}.`, {
          available_at: nextAt.toISOString(),
        });
      }

      const amount = paid.reduce((sum, share) => sum + share.amount, 0n);
      const cause = { key: `claim:${kind}:${tx.cause}`, kind: `${kind}_claim` };
      const { id: postingId } = await this.ledger.post(
        tx,
        cause,
        move(ISSUER, wallet(userId), amount),
      );
      const roleIds = paid.flatMap(({ roleId }) => roleId ?? []);
      const claim = { postingId, userId, kind, amount, roleIds, nextAt };
      await this.events.publish(tx, pointsClaimed, { claim: presentClaim(claim) });
      return claim;
    });
  }

  private async sharesFor(tx: GuildContext, who: Participant, kind: ClaimKind): Promise<Share[]> {
    const rules = kind === 'daily' ? [] : await this.rules.list(tx, kind);
    const own = rules.filter(({ roleId, isEnabled }) => isEnabled && holds(tx, who, roleId));
    return sharesOf(kind, own, await this.standings.of(tx), this.clock.now());
  }

  /** Starts the wait of each share whose last one is over. Of two presses, the second finds none. */
  private async take(
    { db, guildId }: GuildContext,
    userId: string,
    kind: ClaimKind,
    shares: readonly Share[],
    slotOf: (share: Share) => string,
  ): Promise<string[]> {
    const wanted = rowsOf('wanted', shares, {
      role_id: ['bigint', slotOf],
      next: ['bigint', ({ nextAt }) => nextAt.getTime()],
    });
    const taken = await db.rows(sql<{ roleId: string }>`
      insert into last_claims as last (guild_id, user_id, kind, role_id, claimed_at, available_at)
      select ${guildId}, ${userId}, ${kind}, role_id, ${this.clock.now()}, instant_of(next)
      from ${wanted} order by role_id
      on conflict (guild_id, user_id, kind, role_id) do update
      set claimed_at = excluded.claimed_at, available_at = excluded.available_at
      where last.available_at <= excluded.claimed_at
      returning role_id`);
    return taken.map(({ roleId }) => roleId);
  }
}
