import type { Campaign } from '@galvan/sdk';
import { microsOf } from '../account';

type Amount = string | number;

/** A campaign as its form holds it, under the API's names: in dollars, hours and local times. */
export type Draft = ReturnType<typeof draftOf>;

function scaled(value: number | null | undefined, unit: number): Amount {
  return value ? value / unit : '';
}

function localTime(instant: string | null | undefined): string {
  if (!instant) return '';
  const date = new Date(instant);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export function draftOf(campaign: Partial<Campaign> = {}) {
  const { name = '', banner_url = '', button_name = '', embed_color = '#5865f2' } = campaign;
  return {
    name,
    banner_url,
    button_name,
    embed_color,
    target_type: campaign.target_type ?? 'views',
    destination_url: campaign.destination_url ?? '',
    bid_micros: scaled(campaign.bid_micros, 1e6),
    total_budget_micros: scaled(campaign.total_budget_micros, 1e6),
    daily_budget_micros: scaled(campaign.daily_budget_micros, 1e6),
    pacing: campaign.pacing ?? 'even',
    starts_at: localTime(campaign.starts_at),
    ends_at: localTime(campaign.ends_at),
    languages: campaign.languages ?? [],
    topics: campaign.topics ?? [],
    devices: campaign.devices ?? [],
    target_guild_id: campaign.target_guild_id ?? '',
    stay_seconds: scaled(campaign.stay_seconds, 3600),
    questions: campaign.questions ?? [],
  };
}

export function paysForJoining({ target_type }: Draft): boolean {
  return target_type === 'joins' || target_type === 'stays';
}

/** Without its type, which no edit may change. What belongs to another type is left out. */
export function bodyOf(draft: Draft) {
  const { target_type: type, ...fields } = draft;
  const budget = (dollars: Amount) => (dollars === '' ? null : microsOf(dollars));
  const instant = (local: string) => (local ? new Date(local).toISOString() : null);
  return {
    ...fields,
    destination_url: draft.destination_url || null,
    bid_micros: microsOf(draft.bid_micros),
    total_budget_micros: budget(draft.total_budget_micros),
    daily_budget_micros: budget(draft.daily_budget_micros),
    starts_at: instant(draft.starts_at),
    ends_at: instant(draft.ends_at),
    target_guild_id: paysForJoining(draft) ? draft.target_guild_id : null,
    stay_seconds: type === 'stays' ? Math.round(Number(draft.stay_seconds) * 3600) : null,
    questions: type === 'surveys' ? draft.questions : [],
  };
}
