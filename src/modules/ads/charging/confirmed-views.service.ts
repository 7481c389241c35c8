import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  inTransaction,
  notFound,
  type Slice,
  type SystemContext,
} from '../../../platform/index.js';
import { LedgerService } from '../../core/ledger/index.js';
import { RateTiersService } from '../serving/rate-tiers.service.js';
import { lockViews, type View, VIEW_COLUMNS } from '../serving/view.js';
import { SurveysService } from '../surveys/surveys.service.js';
import { AdChargesService } from './ad-charges.service.js';
import { inBook } from './ad-ledger.service.js';
import { WithholdingService } from './withholding.service.js';

/** Column values that an event must have. */
export type EventFilter = Partial<
  Record<'publisher_id' | 'campaign_id' | 'bot_id' | 'user_id', string>
>;

/** Confirmed views with what came of them, as the operator checks them for fraud. */
@Injectable()
export class ConfirmedViewsService {
  constructor(
    private readonly adCharges: AdChargesService,
    private readonly ledger: LedgerService,
    private readonly tiers: RateTiersService,
    private readonly surveys: SurveysService,
    private readonly withholding: WithholdingService,
  ) {}

  list({ db }: SystemContext, filter: EventFilter, { limit, before }: Slice): Promise<View[]> {
    const conditions = [
      sql`confirmed_at is not null`,
      ...Object.entries(filter).map(([name, value]) => sql`${sql.id(name)} = ${value}`),
      ...(before ? [sql`id < ${before}`] : []),
    ];
    return db.rows(sql<View>`
      select ${VIEW_COLUMNS} from ad_views where ${sql.join(conditions, sql` and `)}
      order by id desc limit ${limit}`);
  }

  /** Reverses their charges and bars later ones. Returns those that were not void before. */
  void(ctx: SystemContext, ids: readonly string[], reason: string): Promise<View[]> {
    return inTransaction(ctx, async (tx) => {
      const views = await lockViews(tx.db, ids);
      const unknown = ids.find((id) => !views.some((view) => view.id === id && view.confirmedAt));
      if (unknown) throw notFound(`There is no event ${unknown}. Nothing was voided.`);

      const standing = views.filter(({ state }) => state === 'confirmed');
      await this.adCharges.settle(tx, standing, (batch) =>
        standing.forEach((view) => batch.void(view)),
      );
      for (const { postingId } of standing) {
        if (postingId)
          await this.ledger.reverse(inBook(tx), postingId, { kind: 'ad_void', reason });
      }
      await this.surveys.void(
        tx,
        standing.map(({ id }) => id),
      );
      await this.tiers.recount(tx, new Set(standing.map(({ publisherId }) => publisherId)));
      await this.withholding.recountSoon(tx, new Set(standing.map((view) => view.advertiserId)));
      return standing;
    });
  }
}
