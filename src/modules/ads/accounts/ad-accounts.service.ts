import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  accountOwnership,
  Clock,
  hashToken,
  inTransaction,
  type KeyHolder,
  keyHolderLookup,
  newestFirst,
  newId,
  newToken,
  notFound,
  olderThan,
  On,
  type Slice,
  type SystemContext,
} from '../../../platform/index.js';
import { StripeClient } from '../../core/licensing/index.js';
import type { Side } from '../charging/ad-ledger.service.js';
import { LiveAdsService } from '../targeting/live-ads.service.js';
import { Advertiser, Publisher } from './accounts.entities.js';

const KEY_PREFIX = { advertiser: 'gva', publisher: 'gvp' } as const;
const TABLE = { advertiser: 'ad_advertisers', publisher: 'ad_publishers' } as const;

interface Owner {
  readonly name: string;
  readonly ownerUserId: string;
  readonly acceptedPolicies?: string[];
}

type AdvertiserChanges = Partial<Pick<Advertiser, 'name' | 'isSuspended'>>;
type PublisherTerms = Pick<Publisher, 'captchaRequired' | 'maxBots' | 'stripeAccountId'>;
type PublisherChanges = AdvertiserChanges & Partial<PublisherTerms & { servesAds: boolean }>;

function found<Account>(account: Account | null): Account {
  if (!account) throw notFound('There is no such account.');
  return account;
}

/** Advertisers and publishers. Each has one key, of which only the hash is kept. */
@Injectable()
export class AdAccountsService {
  constructor(
    private readonly liveAds: LiveAdsService,
    private readonly clock: Clock,
    private readonly stripe: StripeClient,
  ) {}

  async openAdvertiser({ db }: SystemContext, owner: Owner) {
    const { account: advertiser, key } = this.draft('advertiser', owner);
    await db.em.insert(Advertiser, advertiser);
    return { advertiser, key };
  }

  async openPublisher({ db }: SystemContext, terms: Owner & PublisherTerms) {
    const { account, key } = this.draft('publisher', terms);
    const publisher: Publisher = {
      ...terms,
      ...account,
      ...this.setByOperator(terms.stripeAccountId),
      servesAds: true,
      recentClicks: 0,
      bots: {},
      minuteStartedAt: new Date(0),
      minuteRequests: 0,
      minuteChallenges: 0,
    };
    await db.em.insert(Publisher, publisher);
    return { publisher, key };
  }

  async advertiser({ db }: SystemContext, id: string): Promise<Advertiser> {
    return found(await db.em.findOne(Advertiser, { id }));
  }

  async publisher({ db }: SystemContext, id: string): Promise<Publisher> {
    return found(await db.em.findOne(Publisher, { id }));
  }

  advertisers({ db }: SystemContext, slice: Slice): Promise<Advertiser[]> {
    return db.em.find(Advertiser, olderThan(slice), newestFirst(slice));
  }

  publishers({ db }: SystemContext, slice: Slice): Promise<Publisher[]> {
    return db.em.find(Publisher, olderThan(slice), newestFirst(slice));
  }

  editAdvertiser(ctx: SystemContext, id: string, changes: AdvertiserChanges): Promise<Advertiser> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.em.nativeUpdate(Advertiser, { id }, { id, ...given(changes) });
      await this.liveAds.changed(tx, [id]);
      return this.advertiser(tx, id);
    });
  }

  async editPublisher(ctx: SystemContext, id: string, changes: PublisherChanges) {
    const { stripeAccountId: before, stripeAccountMode } = await this.publisher(ctx, id);
    const { stripeAccountId } = changes;
    // A live account that was entered while the key was a test key is put right by saving it again.
    const isNew =
      stripeAccountId !== before || (stripeAccountMode === 'test' && this.stripe.mode === 'live');
    const connection =
      stripeAccountId !== undefined && isNew ? this.setByOperator(stripeAccountId) : {};
    await ctx.db.em.nativeUpdate(Publisher, { id }, { id, ...given(changes), ...connection });
    return this.publisher(ctx, id);
  }

  /** The old key stops working at once. */
  async replaceKey({ db }: SystemContext, side: Side, id: string): Promise<string> {
    const key = newToken(KEY_PREFIX[side]);
    const replaced = await db.run(
      sql`update ${sql.id(TABLE[side])} set key_hash = ${hashToken(key)} where id = ${id}`,
    );
    return found(replaced ? key : null);
  }

  @On(keyHolderLookup)
  async holderOf({ db }: SystemContext, key: string): Promise<KeyHolder | undefined> {
    const kind = (['advertiser', 'publisher'] as const).find((side) =>
      key.startsWith(`${KEY_PREFIX[side]}_`),
    );
    if (!kind) return undefined;
    return db.maybeOne(sql<KeyHolder>`
      select id, ${kind}::text as kind from ${sql.id(TABLE[kind])} where key_hash = ${hashToken(key)}`);
  }

  ownedBy({ db }: SystemContext, userId: string) {
    return db.rows(sql<{ id: string; kind: Side; name: string }>`
      select id, 'advertiser' as kind, name from ad_advertisers where owner_user_id = ${userId}
      union all select id, 'publisher', name from ad_publishers where owner_user_id = ${userId}
      order by id`);
  }

  @On(accountOwnership)
  async isOwnedBy({ db }: SystemContext, { kind, id }: KeyHolder, ownerUserId: string) {
    if (kind === 'advertiser') return (await db.em.count(Advertiser, { id, ownerUserId })) > 0;
    return kind === 'publisher' && (await db.em.count(Publisher, { id, ownerUserId })) > 0;
  }

  private setByOperator(stripeAccountId: string | null | undefined) {
    const stripeAccountMode = stripeAccountId && this.stripe.client ? this.stripe.mode : null;
    return { stripeAccountMode, stripeAccountReadiness: null, onboardedAt: null };
  }

  private draft(side: Side, { name, ownerUserId, acceptedPolicies }: Owner) {
    const key = newToken(KEY_PREFIX[side]);
    const account = { id: newId(), name, ownerUserId, acceptedPolicies, isSuspended: false };
    return { key, account: { ...account, keyHash: hashToken(key), createdAt: this.clock.now() } };
  }
}

function given(changes: object): object {
  return Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
}
