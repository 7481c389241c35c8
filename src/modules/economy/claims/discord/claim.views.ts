import {
  arg,
  button,
  card,
  defineComponent,
  escapeText,
  formatDuration,
  type Message,
  MINUTE,
  plural,
  roleMention,
  row,
  type Standing,
  success,
  timeTag,
  toHundredths,
  zoneOf,
} from '../../../../platform/index.js';
import type { Claim } from '../claim-kinds.js';
import { CLAIM_KINDS, type ClaimRule, type RuleKind } from '../claims.entities.js';
import { claimsFeature } from '../claims.feature.js';
import { pointsLabel } from '../../purchases/index.js';

export const claimButton = defineComponent({
  name: 'claim',
  access: 'member',
  args: { kind: arg.oneOf(...CLAIM_KINDS) },
});

const SHOWN_RULES = 12;

export function ruleLine({ roleId, amount, intervalMinutes, isEnabled }: ClaimRule): string {
  const every = intervalMinutes ? ` every ${formatDuration(intervalMinutes * MINUTE)}` : '';
  return `${roleMention(roleId)} · ${pointsLabel(amount)}${every}${isEnabled ? '' : ' · off'}`;
}

function ruleLines(rules: readonly ClaimRule[]): string {
  const rest = rules.length - SHOWN_RULES;
  return [
    ...rules.slice(0, SHOWN_RULES).map(ruleLine),
    ...(rest > 0 ? [`and ${plural(rest, 'more role')}`] : []),
  ].join('\n');
}

export function claimPanelView(standing: Standing, rules: readonly ClaimRule[]): Message {
  const daily = toHundredths(standing.settings(claimsFeature).daily_amount);
  const linesOf = (kind: RuleKind): string =>
    ruleLines(rules.filter((rule) => rule.kind === kind && rule.isEnabled));
  const offers = [
    { kind: 'daily', name: 'Daily', value: daily > 0n ? pointsLabel(daily) : '' } as const,
    { kind: 'weekly', name: 'Weekly, for your best role', value: linesOf('weekly') } as const,
    { kind: 'role', name: 'For each of your roles', value: linesOf('role') } as const,
  ].filter(({ value }) => value);
  if (offers.length === 0)
    return card({ title: 'Claim your points', description: 'There is nothing to claim now.' });

  return card(
    {
      title: 'Claim your points',
      description: `Days begin at midnight and weeks on Monday, in ${escapeText(zoneOf(standing))}.`,
      fields: offers.map(({ name, value }) => ({ name, value })),
    },
    row(
      ...offers.map(({ kind }) =>
        button(claimButton.id({ kind }), `Claim ${kind} points`, { style: 'success' }),
      ),
    ),
  );
}

export function claimReceipt({ amount, roleIds, nextAt }: Claim): Message {
  const roles = roleIds.length > 0 ? `For ${roleIds.map(roleMention).join(', ')}. ` : '';
  return success(`You claimed ${pointsLabel(amount)}`, `${roles}Come back ${timeTag(nextAt)}.`);
}
