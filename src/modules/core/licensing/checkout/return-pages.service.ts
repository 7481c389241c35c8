import { createHmac } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  Config,
  hashToken,
  matchesHash,
  SecretBoxService,
  StandingsService,
  type SystemContext,
  type Tier,
} from '../../../../platform/index.js';
import { LicensesService } from '../licenses.service.js';
import { PAID_TIERS, type PaidTier } from '../offers.service.js';
import type { Purchase } from './billing-links.service.js';

type Paid = Pick<Purchase, 'guildId' | 'tier' | 'isFromDashboard'>;

export interface Arrival {
  readonly guildId: string;
  readonly guildName: string;
  readonly bought: PaidTier;
  /** The server's tier, once the seat that was bought is live. */
  readonly tier: Tier | undefined;
}

/** Where a store sends the buyer back to. */
@Injectable()
export class ReturnPagesService {
  private readonly key: Buffer;

  constructor(
    private readonly config: Config,
    private readonly licenses: LicensesService,
    private readonly standings: StandingsService,
    box: SecretBoxService,
  ) {
    this.key = box.deriveKey('billing-return');
  }

  /** Any member may buy but only admins have the dashboard, so the others get a page of their own. */
  afterPaying({ guildId, tier, isFromDashboard }: Paid): string {
    if (isFromDashboard) return `${this.dashboardOf(guildId)}?bought=${tier}`;
    const query = new URLSearchParams({ server: guildId, tier, proof: this.proof(guildId, tier) });
    return `${this.config.publicUrl}/billing/success?${query.toString()}`;
  }

  afterLeaving(purchase?: Paid): string {
    return purchase?.isFromDashboard
      ? this.dashboardOf(purchase.guildId)
      : `${this.config.publicUrl}/billing/done`;
  }

  dashboardOf(guildId: string): string {
    return `${this.config.publicUrl}/servers/${guildId}/billing`;
  }

  /** Nothing without the proof, so that a server's id alone reveals neither its name nor its tier. */
  async arrival(
    ctx: SystemContext,
    {
      server = '',
      tier,
      proof = '',
    }: Partial<Record<'server' | 'tier' | 'proof', string | undefined>>,
  ): Promise<Arrival | undefined> {
    const bought = PAID_TIERS.find((one) => one === tier);
    if (!bought || !matchesHash(proof, hashToken(this.proof(server, bought)))) return undefined;
    const seats = await this.licenses.liveSeats(ctx, server);
    const standing = (await this.standings.many(ctx, [server])).get(server);
    if (!standing) return undefined;
    const hasArrived = seats.some((seat) => seat.tier === bought);
    const guildName = standing.tenant.name;
    return { guildId: server, guildName, bought, tier: hasArrived ? seats[0]?.tier : undefined };
  }

  private proof(guildId: string, tier: PaidTier): string {
    return createHmac('sha256', this.key).update(`${guildId}:${tier}`).digest('base64url');
  }
}
