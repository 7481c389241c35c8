import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  defineRefusal,
  DiscordApplicationService,
  formatCount,
  inTransaction,
  newId,
  notFound,
  refuseIssues,
  type Slice,
  type SystemContext,
} from '../../../platform/index.js';
import { AdAccountsService } from '../accounts/ad-accounts.service.js';
import { LiveAdsService } from '../targeting/live-ads.service.js';
import type { Campaign, Review } from './campaign.js';
import { CampaignRow } from './campaign.entities.js';
import { loadCampaigns } from './campaign.store.js';
import { changesCreative, type Draft, faultsOf } from './draft.js';

export const tooManyCampaigns = defineRefusal(
  'too_many_campaigns',
  'conflict',
  'Too many campaigns',
);
export const botNotInGuild = defineRefusal(
  'bot_not_in_guild',
  'conflict',
  'Joins to that server cannot be seen',
);
export const staleRevision = defineRefusal(
  'stale_revision',
  'conflict',
  'The campaign was edited meanwhile',
);

const MAX_CAMPAIGNS = 10_000;

/** Without an advertiser, it is the operator who asks. */
export interface CampaignKey {
  readonly id: string;
  readonly advertiserId?: string;
}

type Changes = Partial<
  Draft & Pick<Campaign, 'review' | 'reviewNote' | 'revision' | 'approvedUrl' | 'isPaused'>
>;

function check(draft: Draft): void {
  const faults = faultsOf(draft);
  if (faults.length > 0) throw refuseIssues(faults);
}

@Injectable()
export class CampaignsService {
  constructor(
    private readonly accounts: AdAccountsService,
    private readonly liveAds: LiveAdsService,
    private readonly application: DiscordApplicationService,
    private readonly clock: Clock,
  ) {}

  async create(ctx: SystemContext, advertiserId: string, draft: Draft): Promise<Campaign> {
    check(draft);
    await this.accounts.advertiser(ctx, advertiserId);
    if ((await ctx.db.em.count(CampaignRow, { advertiserId })) >= MAX_CAMPAIGNS) {
      throw tooManyCampaigns(`An advertiser may have ${formatCount(MAX_CAMPAIGNS)} campaigns.`);
    }
    const id = newId();
    await ctx.db.em.insert(CampaignRow, {
      ...draft,
      id,
      advertiserId,
      review: 'pending',
      revision: 1,
      isPaused: false,
      spent: 0,
      spendDay: 0,
      spentThatDay: 0,
      views: 0,
      charges: 0,
      createdAt: this.clock.now(),
    });
    return this.get(ctx, { id });
  }

  async find({ db }: SystemContext, id: string): Promise<Campaign | undefined> {
    return (await loadCampaigns(db, sql`where c.id = ${id}`))[0];
  }

  async get(ctx: SystemContext, { id, advertiserId }: CampaignKey): Promise<Campaign> {
    const campaign = await this.find(ctx, id);
    if (!campaign || (advertiserId && campaign.advertiserId !== advertiserId)) {
      throw notFound('There is no such campaign.');
    }
    return campaign;
  }

  async list(
    ctx: SystemContext,
    { advertiserId, review }: { advertiserId?: string; review?: Review },
    { limit, before }: Slice,
  ): Promise<Campaign[]> {
    if (advertiserId) await this.accounts.advertiser(ctx, advertiserId);
    return loadCampaigns(
      ctx.db,
      sql`where true
        ${advertiserId ? sql`and c.advertiser_id = ${advertiserId}` : sql``}
        ${review ? sql`and c.review = ${review}` : sql``}
        ${before ? sql`and c.id < ${before}` : sql``}
        order by c.id desc limit ${limit}`,
    );
  }

  edit(ctx: SystemContext, key: CampaignKey, revise: (now: Campaign) => Draft): Promise<Campaign> {
    return this.change(ctx, key, (campaign) => {
      const draft = revise(campaign);
      check(draft);
      if (!changesCreative(campaign, draft)) return draft;
      return { ...draft, review: 'pending', reviewNote: null, revision: campaign.revision + 1 };
    });
  }

  setPaused(ctx: SystemContext, key: CampaignKey, isPaused: boolean): Promise<Campaign> {
    return this.change(ctx, key, (campaign) => {
      if (!isPaused) this.checkJoinsAreSeen(campaign);
      return { isPaused };
    });
  }

  /** With the revision that was reviewed, an edit made since then cannot slip through. */
  approve(ctx: SystemContext, id: string, revision?: number): Promise<Campaign> {
    return this.change(ctx, { id }, (campaign) => {
      if (revision !== undefined && revision !== campaign.revision) {
        throw staleRevision(`The campaign is at revision ${campaign.revision}. Review that one.`);
      }
      this.checkJoinsAreSeen(campaign);
      return { review: 'approved', reviewNote: null, approvedUrl: campaign.destinationUrl };
    });
  }

  /** Also takes a running campaign down, with the links that are already out. */
  reject(ctx: SystemContext, id: string, reason: string): Promise<Campaign> {
    return this.change(ctx, { id }, () => ({
      review: 'rejected',
      reviewNote: reason,
      approvedUrl: null,
    }));
  }

  private checkJoinsAreSeen({ targetGuildId, isBotAbsent }: Campaign): void {
    if (isBotAbsent) throw botNotInGuild(`Add the bot to the server ${targetGuildId} first.`);
    if (targetGuildId && !this.application.hasMembersIntent) {
      throw botNotInGuild('The bot needs the Server Members intent to see who joins.');
    }
  }

  private change(
    ctx: SystemContext,
    key: CampaignKey,
    decide: (campaign: Campaign) => Changes,
  ): Promise<Campaign> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.run(sql`select from ad_campaigns where id = ${key.id} for update`);
      const campaign = await this.get(tx, key);
      await tx.db.em.nativeUpdate(CampaignRow, { id: key.id }, decide(campaign));
      await this.liveAds.changed(tx, [campaign.advertiserId]);
      return this.get(tx, key);
    });
  }
}
