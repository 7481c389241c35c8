import { includesTier, type Tier, tierName } from '../../../platform/index.js';
import { PAID_TIERS, type PaidTier } from './offers.service.js';

/** What each tier adds to the one below. The site, Discord and docs/tiers.md are made from this. */
export const TIER_ADDITIONS: Readonly<Record<PaidTier, readonly string[]>> = {
  starter: [
    'Voltage, rewards and a public leaderboard',
    'Points, claims, raffles, duels, the shop and vouchers',
    'Leveling, voice time and statistics',
    'Forms and Google Sheets',
    'Role tools and party tools',
    'Your own embed colour and footer',
    'The API',
  ],
  pro: [
    'Moderation',
    'Games, map bans and drafts',
    'Entertainment, Steam and Minecraft look-ups',
    'Your own leaderboard, announcement and rich list embeds',
    'Raffles that require a follow on X',
  ],
  enterprise: [
    'Tickets and the voice queue',
    'Audio tools',
    "White label: the bot's own name and picture",
  ],
};

/** Everything that the tier holds, the lower tiers' part first. */
export function contentsOf(tier: Tier): string[] {
  return PAID_TIERS.filter((lower) => includesTier(tier, lower)).flatMap(
    (lower) => TIER_ADDITIONS[lower],
  );
}

export function summaryOf(tier: PaidTier): string {
  const below = PAID_TIERS[PAID_TIERS.indexOf(tier) - 1];
  const parts = [...(below ? [`Everything in ${tierName(below)}`] : []), ...TIER_ADDITIONS[tier]];
  return `${parts.join('. ')}.`;
}
