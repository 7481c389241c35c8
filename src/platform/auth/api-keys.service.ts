import { Injectable } from '@nestjs/common';
import { AuditTrailService } from '../audit/audit-trail.service.js';
import { Clock, DAY } from '../clock.js';
import { newestFirst, olderThan, type Slice } from '../database/slice.js';
import { defineRefusal, invalidRequest, notFound } from '../errors.js';
import { CatalogService } from '../features/catalog.service.js';
import { type GuildContext, inTransaction, rankedMemberOf } from '../tenancy/context.js';
import { newId } from '../values/ids.js';
import { truncate } from '../values/text.js';
import { ApiKey } from './api-key.entities.js';
import { assertHoldsEveryScope, grants, missingScope } from './key-scopes.js';
import { hashToken, newToken } from './secret-box.service.js';
import { type ProblemReport, ProblemsService } from '../problems/problems.service.js';

export const tooManyKeys = defineRefusal('too_many_keys', 'conflict', 'Too many keys');
export const keyEnded = defineRefusal('key_ended', 'conflict', 'That key no longer works');
export const outlivesCaller = defineRefusal(
  'key_outlives_caller',
  'forbidden',
  'The new key would outlive yours',
);

export const suspendedKeyProblem: ProblemReport = {
  key: 'keys:suspended',
  code: 'key_suspended',
  message: 'An API key is suspended: its maker has left, or is no longer an administrator.',
  fix: 'Take the key over with /apikey takeover, or end it with /apikey revoke.',
};

export const MAX_KEY_NAME = 100;
export const MAX_GRACE_MS = 7 * DAY;
const MAX_LIVE_KEYS = 100;

export interface KeyRequest {
  readonly name: string;
  readonly scopes: readonly string[];
  /** The calling key's own expiry, unless given. */
  readonly expiresAt?: Date | null | undefined;
}

export interface NewKey {
  readonly key: ApiKey;
  /** Returned this once. Only its hash is kept. */
  readonly secret: string;
}

@Injectable()
export class ApiKeysService {
  constructor(
    private readonly catalog: CatalogService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
    private readonly problems: ProblemsService,
  ) {}

  create(ctx: GuildContext, request: KeyRequest): Promise<NewKey> {
    return this.oneAtATime(ctx, (tx) => this.mint(tx, request, 'api_key.created'));
  }

  /** Makes a key with the same name, scopes and expiry. The old one works for the grace period. */
  rotate(ctx: GuildContext, id: string, graceMs: number): Promise<NewKey> {
    return this.oneAtATime(ctx, async (tx) => {
      const old = await this.find(tx, id);
      this.assertLive(old, 'rotated');
      const made = await this.mint(
        tx,
        { ...old, expiresAt: old.expiresAt ?? null },
        'api_key.rotated',
        graceMs === 0 ? id : undefined,
      );
      const end = this.clock.after(graceMs);
      const expiresAt = old.expiresAt && old.expiresAt < end ? old.expiresAt : end;
      await tx.db.em.nativeUpdate(
        ApiKey,
        { guildId: tx.guildId, id },
        graceMs === 0 ? { revokedAt: end } : { expiresAt },
      );
      await this.clearProblem(tx);
      return made;
    });
  }

  /** Makes the actor the key's maker. The secret stays, so its program works again at once. */
  takeOver(ctx: GuildContext, id: string): Promise<ApiKey> {
    return this.oneAtATime(ctx, async (tx) => {
      const key = await this.find(tx, id);
      this.assertLive(key, 'taken over');
      // Whoever knows the secret gains the actor's rank, so a key may not pass its own on this way.
      assertHoldsEveryScope(tx.actor, 'Taking a key over');
      await this.expiryOf(tx, { ...key, expiresAt: key.expiresAt ?? null });

      const change = { makerId: rankedMemberOf(tx.actor) ?? null, suspendedAt: null };
      await tx.db.em.nativeUpdate(ApiKey, { guildId: tx.guildId, id }, change);
      await this.audit.record(tx, 'api_key.taken_over', { key_id: id, name: key.name });
      await this.clearProblem(tx);
      return { ...key, ...change };
    });
  }

  /** Once no live key is suspended. */
  async clearProblem(ctx: GuildContext): Promise<void> {
    if (!(await this.live(ctx)).some(({ suspendedAt }) => suspendedAt))
      await this.problems.resolve(ctx, suspendedKeyProblem.key);
  }

  list(ctx: GuildContext, slice: Slice): Promise<ApiKey[]> {
    return ctx.db.em.find(
      ApiKey,
      { guildId: ctx.guildId, ...olderThan(slice) },
      newestFirst(slice),
    );
  }

  /** Those that still work, newest first. */
  live({ db, guildId }: GuildContext): Promise<ApiKey[]> {
    const unexpired = [{ expiresAt: null }, { expiresAt: { $gt: this.clock.now() } }];
    return db.em.find(
      ApiKey,
      { guildId, revokedAt: null, $or: unexpired },
      { orderBy: { id: 'desc' } },
    );
  }

  async find({ db, guildId }: GuildContext, id: string): Promise<ApiKey> {
    const key = await db.em.findOne(ApiKey, { guildId, id });
    if (!key) throw notFound('This server has no such key.');
    return key;
  }

  revoke(ctx: GuildContext, id: string): Promise<ApiKey> {
    return this.oneAtATime(ctx, async (tx) => {
      const unrevoked = { guildId: tx.guildId, id, revokedAt: null };
      if (await tx.db.em.nativeUpdate(ApiKey, unrevoked, { revokedAt: this.clock.now() })) {
        await this.audit.record(tx, 'api_key.revoked', { key_id: id });
        await this.clearProblem(tx);
      }
      return this.find(tx, id);
    });
  }

  private assertLive({ revokedAt, expiresAt }: ApiKey, done: string): void {
    if (revokedAt || (expiresAt && expiresAt <= this.clock.now()))
      throw keyEnded(`A revoked or expired key cannot be ${done}. Create a new one.`);
  }

  private oneAtATime<T>(ctx: GuildContext, work: (tx: GuildContext) => Promise<T>): Promise<T> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`api-keys:${tx.guildId}`);
      return work(tx);
    });
  }

  private async mint(
    tx: GuildContext,
    request: KeyRequest,
    action: string,
    replacedId?: string,
  ): Promise<NewKey> {
    const { name, scopes } = request;
    for (const scope of scopes) this.checkScope(tx, scope);
    const expiresAt = await this.expiryOf(tx, request);
    const others = (await this.live(tx)).filter(({ id }) => id !== replacedId);
    if (others.length >= MAX_LIVE_KEYS) {
      throw tooManyKeys(`A server may have ${MAX_LIVE_KEYS} live keys. Revoke one first.`);
    }

    const secret = newToken('gv');
    const key: ApiKey = {
      guildId: tx.guildId,
      id: newId(),
      name,
      hash: hashToken(secret),
      hint: secret.slice(-4),
      scopes: [...new Set(scopes)],
      makerId: rankedMemberOf(tx.actor) ?? null,
      createdAt: this.clock.now(),
      expiresAt,
      revokedAt: null,
      suspendedAt: null,
      lastUsedAt: null,
    };
    await tx.db.em.insert(ApiKey, key);
    await this.audit.record(tx, action, { key_id: key.id, name, scopes: key.scopes });
    return { key, secret };
  }

  /** Time is a right too: a key that expires cannot make one that lasts longer. */
  private async expiryOf(tx: GuildContext, { expiresAt }: KeyRequest): Promise<Date | null> {
    const { type, id } = tx.actor;
    const own = type === 'api_key' && id ? (await this.find(tx, id)).expiresAt : null;
    if (expiresAt === undefined) return own ?? null;

    if (expiresAt && expiresAt <= this.clock.now()) {
      throw invalidRequest('expires_at: must be in the future');
    }
    if (own && (!expiresAt || expiresAt > own)) {
      throw outlivesCaller(`Your key expires at ${own.toISOString()}, and the new one must too.`);
    }
    return expiresAt;
  }

  private checkScope({ actor }: GuildContext, scope: string): void {
    const module = /^([a-z_]+):(read|write)$/.exec(scope)?.[1];
    if (scope !== '*' && !this.catalog.feature(module ?? '')) {
      const modules = this.catalog.features.map(({ id }) => id).sort();
      throw invalidRequest(
        `scopes: "${truncate(scope, 50)}" must be *, MODULE:read or MODULE:write. Modules: ${modules.join(', ')}.`,
      );
    }
    if (actor.scopes && !grants(actor.scopes, scope)) {
      throw missingScope(`A key cannot hand on the scope ${scope}, which it does not have itself.`);
    }
  }
}
