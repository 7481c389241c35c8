import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { AuditTrailService } from '../audit/audit-trail.service.js';
import { Clock } from '../clock.js';
import { invalidRequest } from '../errors.js';
import type { Feature, SettingsOf } from '../features/feature.js';
import { Hook, HooksService } from '../features/hooks.service.js';
import { type GuildContext, inTransaction } from '../tenancy/context.js';
import { StandingsService } from '../tenancy/standings.service.js';
import { parseInput } from '../values/parse.js';

export interface SettingsChange {
  readonly feature: Feature;
  /** Only the settings whose value differs. */
  readonly changes: Readonly<Record<string, { from: unknown; to: unknown }>>;
}

/** Runs in the change's transaction, where the new values can be read. Throw to refuse it. */
export const settingsChanged = new Hook<[ctx: GuildContext, change: SettingsChange]>();

const MAX_STORED_BYTES = 64 * 1024;

@Injectable()
export class SettingsService {
  constructor(
    private readonly standings: StandingsService,
    private readonly audit: AuditTrailService,
    private readonly hooks: HooksService,
    private readonly clock: Clock,
  ) {}

  async get<F extends Feature>(ctx: GuildContext, feature: F): Promise<SettingsOf<F>> {
    return (await this.standings.of(ctx)).settings(feature);
  }

  /** Merges the given settings into the module's. A list or object is replaced as a whole. */
  update<F extends Feature>(
    ctx: GuildContext,
    feature: F,
    patch: Record<string, unknown>,
  ): Promise<SettingsOf<F>> {
    return inTransaction(ctx, async (tx) => {
      const stored = await this.lock(tx, feature);
      const before = feature.settings.parse(stored);
      const after = parseInput(feature.settings, { ...stored, ...patch }, 'settings');

      const keys = Object.keys(patch);
      const overrides = JSON.stringify({
        ...stored,
        ...Object.fromEntries(keys.map((key) => [key, after[key]])),
      });
      if (Buffer.byteLength(overrides) > MAX_STORED_BYTES) {
        throw invalidRequest(
          `A module's settings may take ${MAX_STORED_BYTES / 1024} KiB at most.`,
        );
      }
      await tx.db.run(sql`
        update module_settings set overrides = ${overrides}::jsonb, updated_at = ${this.clock.now()}
        where guild_id = ${tx.guildId} and module = ${feature.id}`);
      await this.standings.changed(tx, [tx.guildId]);

      const changed = keys.filter((key) => !isDeepStrictEqual(before[key], after[key]));
      if (changed.length > 0) {
        const changes = Object.fromEntries(
          changed.map((key) => [key, { from: before[key], to: after[key] }]),
        );
        await this.hooks.run(settingsChanged, tx, { feature, changes });
        await this.audit.record(tx, 'settings.updated', { module: feature.id, changes });
      }
      return this.get(tx, feature);
    });
  }

  private async lock(tx: GuildContext, feature: Feature): Promise<Record<string, unknown>> {
    const { overrides } = await tx.db.one(sql<{ overrides: Record<string, unknown> }>`
      insert into module_settings (guild_id, module, overrides, updated_at)
      values (${tx.guildId}, ${feature.id}, '{}', ${this.clock.now()})
      on conflict (guild_id, module) do update set module = excluded.module
      returning overrides`);
    return overrides;
  }
}

export function hasSettings(feature: Feature): boolean {
  return Object.keys(feature.settings.shape).length > 0;
}
