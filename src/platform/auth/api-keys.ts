import { Injectable } from '@nestjs/common';
import { AuditTrail } from '../audit/audit-trail.js';
import { Clock } from '../clock.js';
import { newestFirst, olderThan, type Slice } from '../database/slice.js';
import { defineRefusal, invalidRequest, notFound } from '../errors.js';
import { Catalog } from '../features/catalog.js';
import { type GuildContext, inTransaction } from '../tenancy/context.js';
import { newId } from '../values/ids.js';
import { ApiKey } from './api-key.entity.js';
import { grants, missingScope } from './key-scopes.js';
import { hashToken, newToken } from './secrets.js';

export const tooManyKeys = defineRefusal('too_many_keys', 'conflict', 'Too many keys');

const MAX_LIVE_KEYS = 100;

export interface KeyRequest {
  readonly name: string;
  readonly scopes: readonly string[];
  readonly expiresAt?: Date;
}

@Injectable()
export class ApiKeys {
  constructor(
    private readonly catalog: Catalog,
    private readonly audit: AuditTrail,
    private readonly clock: Clock,
  ) {}

  /** The secret is returned this once. Only its hash is kept. */
  create(
    ctx: GuildContext,
    { name, scopes, expiresAt }: KeyRequest,
  ): Promise<{ key: ApiKey; secret: string }> {
    const now = this.clock.now();
    for (const scope of scopes) this.checkScope(ctx, scope);
    if (expiresAt && expiresAt <= now) throw invalidRequest('expires_at: must be in the future');

    const secret = newToken('gv');
    const key: ApiKey = {
      guildId: ctx.guildId,
      id: newId(),
      name,
      hash: hashToken(secret),
      hint: secret.slice(-4),
      scopes: [...new Set(scopes)],
      createdAt: now,
      expiresAt,
      revokedAt: null,
      lastUsedAt: null,
    };
    return inTransaction(ctx, async (tx) => {
      const live = await tx.db.em.count(ApiKey, {
        guildId: tx.guildId,
        revokedAt: null,
        $or: [{ expiresAt: null }, { expiresAt: { $gt: now } }],
      });
      if (live >= MAX_LIVE_KEYS)
        throw tooManyKeys(`A server may have ${MAX_LIVE_KEYS} live keys. Revoke one first.`);

      await tx.db.em.insert(ApiKey, key);
      await this.audit.record(tx, 'api_key.created', { key_id: key.id, name, scopes: key.scopes });
      return { key, secret };
    });
  }

  list(ctx: GuildContext, slice: Slice): Promise<ApiKey[]> {
    return ctx.db.em.find(
      ApiKey,
      { guildId: ctx.guildId, ...olderThan(slice) },
      newestFirst(slice),
    );
  }

  revoke(ctx: GuildContext, id: string): Promise<ApiKey> {
    return inTransaction(ctx, async (tx) => {
      const where = { guildId: tx.guildId, id };
      if (
        await tx.db.em.nativeUpdate(
          ApiKey,
          { ...where, revokedAt: null },
          { revokedAt: this.clock.now() },
        )
      ) {
        await this.audit.record(tx, 'api_key.revoked', { key_id: id });
      }
      const key = await tx.db.em.findOne(ApiKey, where);
      if (!key) throw notFound('This server has no such key.');
      return key;
    });
  }

  private checkScope({ actor }: GuildContext, scope: string): void {
    const module = /^([a-z_]+):(read|write)$/.exec(scope)?.[1];
    if (scope !== '*' && !this.catalog.feature(module ?? '')) {
      const modules = this.catalog.features
        .map(({ id }) => id)
        .sort()
        .join(', ');
      throw invalidRequest(
        `scopes: "${scope}" must be *, MODULE:read or MODULE:write. Modules: ${modules}.`,
      );
    }
    if (actor.scopes && !grants(actor.scopes, scope)) {
      throw missingScope(`A key cannot hand on the scope ${scope}, which it does not have itself.`);
    }
  }
}
