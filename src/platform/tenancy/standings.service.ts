import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { sql } from 'kysely';
import { Config } from '../config/config.js';
import type { Db } from '../database/db.js';
import { SignalsService } from '../database/signals.service.js';
import { defineRefusal } from '../errors.js';
import { Hook, HooksService } from '../features/hooks.service.js';
import { ModuleSettings } from '../settings/settings.entities.js';
import type { Tier } from '../values/tiers.js';
import type { Context, GuildContext } from './context.js';
import { Standing, type Tenant } from './standing.js';
import { idArray } from '../database/tables.js';

export const guildNotFound = defineRefusal('guild_not_found', 'not_found', 'No such server');

/** Answered by the module that keeps the guilds. */
export const tenantLookup = new Hook<[ctx: Context, guildIds: string[]], Tenant[]>();

/** Answered by the module that sells tiers. A guild that it leaves out has the default tier. */
export const tierLookup = new Hook<[ctx: Context, guildIds: string[]], Map<string, Tier>>();

/** Answered by the module that keeps who has opted out of tracking. */
export const untrackedLookup = new Hook<
  [ctx: Context, guildIds: string[]],
  { guildId: string; userId: string }[]
>();

const TOPIC = 'standing';

/** Each guild's standing, cached in every process and dropped in all of them when it changes. */
@Injectable()
export class StandingsService {
  private readonly cache = new LRUCache<string, Standing>({ max: 20_000, ttl: 300_000 });
  /** What each open transaction has changed: that is neither read from the cache nor put in it. */
  private readonly uncommitted = new WeakMap<Db, Set<string>>();
  private changes = 0;

  constructor(
    private readonly config: Config,
    private readonly hooks: HooksService,
    private readonly signals: SignalsService,
  ) {
    signals.listen(TOPIC, (guildId) => {
      this.changes += 1;
      if (guildId) this.cache.delete(guildId);
      else this.cache.clear();
    });
  }

  async of(ctx: GuildContext): Promise<Standing> {
    const standing = (await this.many(ctx, [ctx.guildId])).get(ctx.guildId);
    if (!standing) throw guildNotFound('This server is not known here.');
    return standing;
  }

  /** Unknown guilds are left out. */
  async many(ctx: Context, guildIds: Iterable<string>): Promise<Map<string, Standing>> {
    const uncommitted = this.uncommitted.get(ctx.db);
    const found = new Map<string, Standing>();
    const missing: string[] = [];
    for (const guildId of guildIds) {
      const cached = uncommitted?.has(guildId) ? undefined : this.cache.get(guildId);
      if (cached) found.set(guildId, cached);
      else missing.push(guildId);
    }
    if (missing.length === 0) return found;

    const changesBefore = this.changes;
    for (const standing of await this.load(ctx, missing)) {
      const { guildId } = standing.tenant;
      found.set(guildId, standing);
      if (changesBefore === this.changes && !uncommitted?.has(guildId)) {
        this.cache.set(guildId, standing);
      }
    }
    return found;
  }

  /** Call it with every write to a guild's name, presence, tier or settings. */
  async changed({ db }: Context, guildIds: readonly string[]): Promise<void> {
    if (db.isInTransaction) {
      this.uncommitted.set(db, new Set([...(this.uncommitted.get(db) ?? []), ...guildIds]));
    }
    await this.signals.send(db, TOPIC, guildIds);
  }

  private async load(ctx: Context, guildIds: string[]): Promise<Standing[]> {
    const tenants = (await this.hooks.run(tenantLookup, ctx, guildIds)).flat();
    if (tenants.length === 0) return [];
    const [tiers] = await this.hooks.run(tierLookup, ctx, guildIds);
    const optOuts = (await this.hooks.run(untrackedLookup, ctx, guildIds)).flat();
    const optOutsByGuild = Map.groupBy(optOuts, ({ guildId }) => guildId);
    const rows = await ctx.db.em.find(ModuleSettings, { guildId: guildIds });
    const settings = Map.groupBy(rows, ({ guildId }) => guildId);
    const usedLimits = Map.groupBy(await lastUses(ctx, guildIds), ({ guildId }) => guildId);
    const defaultTier = this.config.variables.GALVAN_DEFAULT_TIER ?? 'enterprise';

    return tenants.map((tenant) => {
      const own = settings.get(tenant.guildId) ?? [];
      const overrides = new Map(own.map((row) => [row.module, row.overrides]));
      const untracked = new Set(optOutsByGuild.get(tenant.guildId)?.map(({ userId }) => userId));
      const usedUntil = new Map(
        usedLimits.get(tenant.guildId)?.map(({ limitName, until }) => [limitName, until.getTime()]),
      );
      const tier = tiers?.get(tenant.guildId) ?? defaultTier;
      return new Standing(tenant, tier, overrides, untracked, usedUntil);
    });
  }
}

function lastUses({ db }: Context, guildIds: readonly string[]) {
  return db.rows(sql<{ guildId: string; limitName: string; until: Date }>`
    select guild_id, limit_name, max(expires_at) as until from used_limits
    where guild_id = any (${idArray(guildIds)}) and expires_at is not null group by 1, 2`);
}
