import { Injectable } from '@nestjs/common';
import { isServiceOutage, type SystemContext } from '../../../../platform/index.js';
import { OffersService } from '../offers.service.js';
import { namedIn, type Terms } from '../seats/seat-rules.js';
import type { SeatStatus } from '../seats/seat.entities.js';
import type { SeatSource } from '../sync/seat-source.js';
import { type Membership, WhopClient } from './whop.client.js';
import { WhopVerdict } from './whop-verdict.entities.js';

const STATUSES: Partial<Record<string, SeatStatus>> = {
  drafted: 'pending',
  trialing: 'trialing',
  active: 'active',
  canceling: 'active',
  completed: 'active',
  past_due: 'past_due',
  unresolved: 'suspended',
  canceled: 'ended',
  expired: 'ended',
};

const IN_GOOD_STANDING = ['trialing', 'active'];

/** Whop's memberships as seats. */
@Injectable()
export class WhopMembershipsService implements SeatSource {
  constructor(
    private readonly whop: WhopClient,
    private readonly offers: OffersService,
  ) {}

  async fetch(ctx: SystemContext, id: string): Promise<Terms | undefined> {
    const membership = await this.whop.membership(id);
    return membership && this.termsOf(ctx, membership);
  }

  async *list(ctx: SystemContext): AsyncIterable<Terms> {
    for await (const membership of this.whop.memberships()) yield this.termsOf(ctx, membership);
  }

  isOutage(error: unknown): boolean {
    return isServiceOutage(error);
  }

  private async termsOf({ db }: SystemContext, membership: Membership): Promise<Terms> {
    const { id, status, plan, metadata, cancel_at_period_end } = membership;
    const periodEnd = membership.renewal_period_end ?? null;
    const deactivation = await db.em.findOne(WhopVerdict, { membershipId: id, isValid: false });
    // Whop gives up on a webhook within minutes, so a return may show in the status alone.
    const isBack = IN_GOOD_STANDING.includes(status) && status !== deactivation?.status;
    const isWithdrawn = deactivation !== null && !isBack;
    return {
      externalId: id,
      ...namedIn(metadata),
      tier: this.offers.tierOf('whop', plan.id),
      status: isWithdrawn ? 'ended' : STATUSES[status],
      // Whop says this of a cancelled trial too.
      mayBeUnpaid: status === 'canceling',
      renewsAt: periodEnd,
      endsAt: cancel_at_period_end || status === 'canceling' ? periodEnd : null,
    };
  }
}
