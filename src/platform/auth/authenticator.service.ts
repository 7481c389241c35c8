import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock, MINUTE } from '../clock.js';
import { Config } from '../config/config.js';
import { defineRefusal } from '../errors.js';
import { HooksService } from '../features/hooks.service.js';
import { type Actor, OPERATOR } from '../tenancy/context.js';
import { ScopesService } from '../tenancy/scopes.service.js';
import { ApiKey } from './api-key.entities.js';
import { type KeyHolder, keyHolderLookup } from './key-holders.js';
import { bearerTokenIn, hashToken, matchesHash } from './secret-box.service.js';
import { type Visitor, visitorLookup } from './sessions.js';

export const unauthenticated = defineRefusal(
  'unauthenticated',
  'unauthenticated',
  'A valid key is needed',
);

export interface Caller {
  readonly actor: Actor;
  /** The guild that the key belongs to. The operator's belongs to none. */
  readonly guildId?: string;
  /** The account that the key belongs to, if it is not a guild's. */
  readonly account?: KeyHolder;
  /** Set for a person who came with a session, not a key. */
  readonly visitor?: Visitor;
}

/** Tells who holds a bearer key. Nothing is cached, so a revocation applies at once. */
@Injectable()
export class AuthenticatorService {
  constructor(
    private readonly config: Config,
    private readonly scopes: ScopesService,
    private readonly clock: Clock,
    private readonly hooks: HooksService,
  ) {}

  async identify(authorization: string | undefined): Promise<Caller> {
    const token = bearerTokenIn(authorization);
    if (!token) throw unauthenticated('Send the header "Authorization: Bearer KEY".');
    if (matchesHash(token, this.config.resolved.operatorKeyHash)) return { actor: OPERATOR };

    const { db } = this.scopes.system();
    const key = await db.maybeOne(
      sql<ApiKey>`select * from api_keys where hash = ${hashToken(token)}`,
    );
    const now = this.clock.now();
    if (!key) return this.identifyAccount(token);
    if (key.revokedAt) throw unauthenticated('This key was revoked.');
    if (key.expiresAt && key.expiresAt <= now) throw unauthenticated('This key has expired.');

    if (!key.lastUsedAt || key.lastUsedAt < this.clock.after(-MINUTE)) {
      await db.em.nativeUpdate(ApiKey, { guildId: key.guildId, id: key.id }, { lastUsedAt: now });
    }
    const { guildId, id, scopes, makerId } = key;
    return { guildId, actor: { type: 'api_key', id, scopes, makerId } };
  }

  async identifyVisitor(cookies: string): Promise<Visitor | undefined> {
    const [visitor] = await this.hooks.run(visitorLookup, this.scopes.system(), cookies);
    return visitor;
  }

  private async identifyAccount(token: string): Promise<Caller> {
    const holders = await this.hooks.run(keyHolderLookup, this.scopes.system(), token);
    const account = holders.find((holder) => holder !== undefined);
    if (!account) throw unauthenticated('This key is not known.');
    return { account, actor: { type: 'api_key', id: account.id, scopes: [] } };
  }
}
