import { PAID_TIERS } from '../../dist/modules/core/licensing/offers.service.js';
import { TIER_ADDITIONS } from '../../dist/modules/core/licensing/tier-contents.js';
import { tierName } from '../../dist/platform/index.js';

export function tiersPage() {
  const sections = PAID_TIERS.map((tier) => {
    const items = TIER_ADDITIONS[tier].map((addition) => `- ${addition}\n`);
    return `## ${tierName(tier)}\n\n${items.join('')}`;
  });
  return [
    '# Tiers\n',
    '<!-- Made by `npm run generate` from src/modules/core/licensing/tier-contents.ts. -->\n',
    'Each tier holds everything in the one before it. A server with no tier has `/help`, `/ping`,\n' +
      '`/premium`, `/privacy` and the export of its data. [Selling Galvan](billing.md) says how to sell them.\n',
    ...sections,
  ].join('\n');
}
