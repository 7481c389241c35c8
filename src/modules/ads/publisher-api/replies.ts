import type { z } from 'zod';
import type { Link } from '../conversions/ad-links.service.js';
import { paysForJoining } from '../campaigns/campaign.js';
import type { Receipt } from '../charging/charge-batch.js';
import type { Served } from '../serving/ad-server.service.js';
import type { Denial, Reason } from '../serving/outcomes.js';
import { TOKEN_SECONDS } from '../serving/view-tokens.service.js';
import type { confirmReply, requestReply } from './publisher-api.schemas.js';
import type { Caller } from './publisher.guard.js';

type Dialect = Caller['dialect'];
type RequestReply = z.infer<typeof requestReply>;

export function denialReply(dialect: Dialect, { denied, retryAfterSeconds }: Denial): RequestReply {
  return {
    ok: true,
    ad: null,
    view_token: null,
    denied_reason: dialect === 'body' && denied === 'ads_disabled' ? 'no_ads' : denied,
    retry_after_seconds: retryAfterSeconds,
  };
}

export function adReply(
  dialect: Dialect,
  { appearance, offer }: Served,
  link: (kind: Link) => string,
  viewToken: string | null,
): RequestReply {
  const targetType = offer?.targetType ?? 'views';
  const isJoin = paysForJoining(targetType);
  return {
    ok: true,
    ad: {
      ad_id: appearance.id,
      banner_url: appearance.bannerUrl,
      button_name: appearance.buttonName,
      click_url: link(isJoin && dialect === 'body' ? 'j' : 'c'),
      embed_color: appearance.embedColor,
      target_type: targetType,
      join_url: isJoin && dialect === 'bearer' ? link('j') : undefined,
    },
    view_token: viewToken,
    expires_in_seconds: TOKEN_SECONDS,
  };
}

export function confirmationReply(
  dialect: Dialect,
  campaignId: string,
  outcome: Receipt | Reason,
): z.infer<typeof confirmReply> {
  if (typeof outcome === 'string') {
    const isRenamed = dialect === 'body' && outcome === 'advertiser_insufficient_funds';
    return {
      ok: true,
      billed: false,
      reason: isRenamed ? 'advertiser_insufficient_credits' : outcome,
    };
  }
  return {
    ok: true,
    billed: true,
    ad_id: campaignId,
    auto_paused: outcome.autoPaused,
    daily_cap_reached: outcome.dailyCapReached,
  };
}
