import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  createdAt,
  DAY,
  type Db,
  inTransaction,
  Refusal,
  rowsOf,
  ScopesService,
} from '../../../platform/index.js';
import { AdChargesService } from '../charging/ad-charges.service.js';
import type { Receipt, ChargeBatch } from '../charging/charge-batch.js';
import { GroupCommit, type Ticket } from './group-commit.js';
import { identityMismatch, type Reason } from './outcomes.js';
import { lockViews, type View } from './view.js';
import { type VerifiedToken, ViewTokensService } from './view-tokens.service.js';

const YOUNGEST_ACCOUNT_MS = 30 * DAY;

/** What a bot says became of an ad. */
export interface Delivery {
  readonly publisherId: string;
  readonly botId: string;
  readonly eventId: string;
  readonly userId: string | undefined;
  readonly sourceGuildId: string | undefined;
  readonly wasSent: boolean;
  readonly messageId: string | undefined;
}

type Claim = Delivery & VerifiedToken;
type EventKey = Pick<Delivery, 'publisherId' | 'botId' | 'eventId'>;
type Outcome = Receipt | Reason | Refusal;

const BOUND_FIELDS = [
  ['publisherId', 'key'],
  ['botId', 'external_bot_id'],
  ['userId', 'user_id'],
  ['sourceGuildId', 'guild_id'],
] as const;

function mismatch(field: string): Refusal {
  return identityMismatch(`This view_token was made for another ${field}.`);
}

function eventKey({ publisherId, botId, eventId }: EventKey) {
  return `${publisherId} ${botId} ${eventId}`;
}

@Injectable()
export class ViewConfirmationsService {
  // The row of a genuine token is missing only once it has been deleted for its age.
  private readonly claims = new GroupCommit<Claim, Outcome>('token_expired', (tickets) =>
    this.confirmAll(tickets),
  );

  constructor(
    private readonly tokens: ViewTokensService,
    private readonly adCharges: AdChargesService,
    private readonly scopes: ScopesService,
  ) {}

  async confirm(token: string, delivery: Delivery) {
    const { deal, isExpired } = await this.tokens.verify(token);
    for (const [field, name] of BOUND_FIELDS) {
      if (delivery[field] !== undefined && delivery[field] !== deal[field]) throw mismatch(name);
    }
    const outcome = await this.claims.submit({ ...delivery, deal, isExpired });
    if (outcome instanceof Refusal) throw outcome;
    return { campaignId: deal.campaignId, outcome };
  }

  private confirmAll(tickets: readonly Ticket<Claim, Outcome>[]): Promise<void> {
    const claims = tickets.map(({ input }) => input);
    return inTransaction(this.scopes.system(), async (tx) => {
      const views = await lockViews(tx.db, new Set(claims.map(({ deal }) => deal.id)));
      const byId = new Map(views.map((view) => [view.id, view]));
      const confirmed = await confirmedEvents(tx.db, claims);

      await this.adCharges.settle(tx, views, (batch) => {
        for (const ticket of tickets) {
          const view = byId.get(ticket.input.deal.id);
          if (!view) continue;
          ticket.outcome = confirmed.has(eventKey(ticket.input))
            ? 'already_confirmed'
            : judge(ticket.input, view, batch);
          if (view.confirmedAt) confirmed.add(eventKey(view));
        }
      });
    });
  }
}

function judge(claim: Claim, view: View, batch: ChargeBatch): Outcome {
  if (claim.eventId !== view.eventId) {
    return view.state === 'served' ? mismatch('event_id') : 'token_used';
  }
  const close = (reason: Reason): Reason => {
    view.state = 'closed';
    return reason;
  };
  if (!claim.wasSent) return close('not_sent');
  if (!claim.messageId) return 'missing_message_id';
  if (view.state !== 'served') return 'token_used';
  if (claim.isExpired) return 'token_expired';
  if (batch.now - createdAt(view.userId).getTime() < YOUNGEST_ACCOUNT_MS) {
    return close('account_too_new');
  }

  const obstacle = batch.obstacleTo(view);
  if (obstacle) {
    return close(obstacle === 'out_of_credit' ? 'advertiser_insufficient_funds' : 'ad_unavailable');
  }
  batch.confirm(view, claim.messageId);
  return view.targetType === 'views' ? batch.charge(view) : 'awaiting_action';
}

/** A unique index stops the one race that this misses: two tokens of one event, in two processes. */
async function confirmedEvents(db: Db, claims: readonly Claim[]): Promise<Set<string>> {
  const claim = rowsOf('claim', claims, {
    publisher_id: ['bigint', ({ publisherId }) => publisherId],
    bot_id: ['text', ({ botId }) => botId],
    event_id: ['text', ({ eventId }) => eventId],
  });
  const rows = await db.rows(sql<EventKey>`
    select claim.* from ${claim}, lateral (
      select from ad_views
      where (publisher_id, bot_id, event_id) = (claim.publisher_id, claim.bot_id, claim.event_id)
        and confirmed_at is not null
      limit 1) as confirmed`);
  return new Set(rows.map(eventKey));
}
