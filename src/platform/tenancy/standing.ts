import type { Feature, SettingsOf } from '../features/feature.js';
import { includesTier, type Tier } from '../values/tiers.js';

export interface Tenant {
  readonly guildId: string;
  readonly name: string;
  /** False once the bot has been removed. */
  readonly active: boolean;
}

/** What nearly all work needs to know of a guild: its tier and its settings. */
export class Standing {
  private readonly parsed = new Map<Feature, unknown>();

  constructor(
    readonly tenant: Tenant,
    readonly tier: Tier,
    private readonly overrides: ReadonlyMap<string, unknown>,
    /** The members whose activity must not be recorded. */
    readonly untracked: ReadonlySet<string> = new Set(),
    /** By limit: until when an erased member's use of it counts here, in milliseconds. */
    readonly limitsUsedUntil: ReadonlyMap<string, number> = new Map(),
  ) {}

  settings<F extends Feature>(feature: F): SettingsOf<F> {
    if (!this.parsed.has(feature)) {
      this.parsed.set(feature, feature.settings.parse(this.overrides.get(feature.id) ?? {}));
    }
    return this.parsed.get(feature) as SettingsOf<F>;
  }

  isSwitchedOn(feature: Feature): boolean {
    return this.settings(feature).enabled !== false;
  }

  /** Whether background work of a module should run for this guild. */
  runs(feature: Feature): boolean {
    return (
      this.tenant.active && includesTier(this.tier, feature.tier) && this.isSwitchedOn(feature)
    );
  }
}
