import { defineRefusal } from '../errors.js';
import type { Feature } from '../features/feature.js';
import type { Standing } from '../tenancy/standing.js';
import { includesTier, type Tier, tierName } from '../values/tiers.js';

export const tierRequired = defineRefusal('tier_required', 'unlicensed', 'A higher tier is needed');
export const moduleDisabled = defineRefusal('module_disabled', 'conflict', 'This module is off');

/** What a route, command or component declares about its use. */
export interface Requirement {
  readonly feature: Feature;
  readonly tier: Tier;
  readonly evenWhenOff?: boolean | undefined;
  /** Throws a refusal unless the caller may use it. */
  readonly checkCaller: () => void;
}

/** The one gate. Every use of a route, command or component in a guild passes it. */
export function admit(
  standing: Standing,
  { feature, tier, evenWhenOff, checkCaller }: Requirement,
): void {
  checkCaller();
  if (!includesTier(standing.tier, tier)) {
    throw tierRequired(
      `This is part of the ${tierName(tier)} tier, which this server does not have. Get it with \`/premium buy\`, or use a seat that you hold with \`/premium activate\`.`,
      {
        required_tier: tier,
      },
    );
  }
  if (!evenWhenOff && !standing.isSwitchedOn(feature)) {
    throw moduleDisabled(
      `${feature.title} is switched off here. An admin can switch it on in the settings.`,
      { module: feature.id },
    );
  }
}
