import type { Campaign } from '@galvan/sdk';
import { DiscordPreview } from '../discord';
import { humanize, Status, type Tone } from '../kit';

const TONES: Partial<Record<Campaign['status'], Tone>> = {
  active: 'good',
  pending_review: 'info',
  scheduled: 'info',
  rejected: 'bad',
  account_suspended: 'bad',
  paused: 'plain',
  ended: 'plain',
};

/** What each type of campaign pays for. */
export const UNITS = {
  views: 'view',
  clicks: 'click',
  joins: 'join',
  stays: 'stay',
  surveys: 'survey',
};

export function CampaignStatus({ status }: Pick<Campaign, 'status'>) {
  return <Status tone={TONES[status] ?? 'warn'}>{humanize(status)}</Status>;
}

/** The ad as a publisher's bot shows it. */
export function AdPreview({
  ad,
}: {
  ad: Pick<Campaign, 'banner_url' | 'button_name' | 'embed_color'>;
}) {
  const embed = {
    color: Number.parseInt(ad.embed_color.slice(1), 16) || undefined,
    image: { url: ad.banner_url },
    footer: { text: 'Advertisement' },
  };
  const button = { type: 2, style: 5, label: ad.button_name || 'Your button', url: '' };
  return <DiscordPreview message={{ embeds: [embed], components: [{ components: [button] }] }} />;
}
