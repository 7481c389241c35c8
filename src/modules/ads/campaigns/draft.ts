import { isDeepStrictEqual } from 'node:util';
import { type Campaign, paysForJoining } from './campaign.js';

/** What people see or are sent to. An edit of any of it needs the operator's review again. */
const CREATIVE = [
  'bannerUrl',
  'buttonName',
  'embedColor',
  'destinationUrl',
  'questions',
  'targetGuildId',
  'staySeconds',
] as const;

/** What an advertiser decides. */
export type Draft = Pick<
  Campaign,
  | (typeof CREATIVE)[number]
  | 'name'
  | 'targetType'
  | 'bid'
  | 'totalBudget'
  | 'dailyBudget'
  | 'pacing'
  | 'startsAt'
  | 'endsAt'
  | 'languages'
  | 'topics'
  | 'devices'
>;

const INVITE = /^https:\/\/(discord\.gg|discord\.com\/invite)\/[\w-]+$/;

export function changesCreative(before: Draft, after: Draft): boolean {
  return CREATIVE.some((field) => !isDeepStrictEqual(before[field], after[field]));
}

/** The fields that contradict each other, by their names in the API. */
export function faultsOf(draft: Draft): { path: string[]; message: string }[] {
  const { targetType, bid, startsAt, endsAt, destinationUrl } = draft;
  const isJoin = paysForJoining(targetType);
  const belongs = (isGiven: boolean, isNeeded: boolean) =>
    isGiven !== isNeeded &&
    `${isNeeded ? 'is needed' : 'has no place'} in a ${targetType} campaign`;
  const coversBid = (budget: number | null) =>
    budget !== null && budget < bid && 'must be at least the bid';

  const faults = {
    target_guild_id: belongs(draft.targetGuildId !== null, isJoin),
    stay_seconds: belongs(draft.staySeconds !== null, targetType === 'stays'),
    questions: belongs(draft.questions.length > 0, targetType === 'surveys'),
    destination_url: isJoin
      ? !INVITE.test(destinationUrl ?? '') && 'must be an invite: https://discord.gg/CODE'
      : targetType !== 'surveys' && belongs(destinationUrl !== null, true),
    total_budget_micros: coversBid(draft.totalBudget),
    daily_budget_micros: coversBid(draft.dailyBudget),
    ends_at: startsAt && endsAt && endsAt <= startsAt && 'must be after starts_at',
  };
  return Object.entries(faults).flatMap(([field, message]) =>
    message ? [{ path: [field], message }] : [],
  );
}
