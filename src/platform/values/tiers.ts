export const TIERS = ['none', 'starter', 'pro', 'enterprise'] as const;

export type Tier = (typeof TIERS)[number];

export function includesTier(held: Tier, needed: Tier): boolean {
  return TIERS.indexOf(held) >= TIERS.indexOf(needed);
}

export function tierName(tier: Tier): string {
  return tier.charAt(0).toUpperCase() + tier.slice(1);
}
