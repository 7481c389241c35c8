import { Body, Controller, Post, UseGuards } from '@nestjs/common';
import type { z } from 'zod';
import {
  Config,
  Ctx,
  invalidRequest,
  Operation,
  type SystemContext,
} from '../../../platform/index.js';
import { AdLinksService } from '../conversions/ad-links.service.js';
import { CAPTCHA_SECONDS, CaptchasService, CODE_LENGTH } from '../captcha/captchas.service.js';
import { MEMBER_DATA_SHARE, STANDARD_SHARE } from '../charging/micros.js';
import { AdServerService } from '../serving/ad-server.service.js';
import { ViewConfirmationsService } from '../serving/view-confirmations.service.js';
import type { Denial } from '../serving/outcomes.js';
import { ViewTokensService } from '../serving/view-tokens.service.js';
import { audienceOf } from '../targeting/classifier.js';
import {
  captchaBody,
  captchaReply,
  confirmBody,
  confirmReply,
  publisherErrors,
  requestBody,
  requestReply,
} from './publisher-api.schemas.js';
import { type Caller, CallingPublisher, PublisherGuard } from './publisher.guard.js';
import { adReply, confirmationReply, denialReply } from './replies.js';

type RequestBody = z.infer<typeof requestBody>;

// Public to the platform's guard, because the key may be in the body: `PublisherGuard` reads it.
const publisherCall = {
  access: 'public',
  ownErrors: publisherErrors,
  description: "Takes a publisher's key, as a bearer token or as `api_key` in the body.",
} as const;

/** The member's roles, if the bot sent all that the higher share is paid for. */
function memberRolesOf(body: RequestBody): string[] | undefined {
  const isComplete = body.member_data_provided && typeof body.is_booster === 'boolean';
  return (isComplete && body.user_roles) || undefined;
}

@Controller('v1')
@UseGuards(PublisherGuard)
export class PublisherApiController {
  constructor(
    private readonly captchas: CaptchasService,
    private readonly server: AdServerService,
    private readonly confirmations: ViewConfirmationsService,
    private readonly tokens: ViewTokensService,
    private readonly links: AdLinksService,
    private readonly config: Config,
  ) {}

  @Post('captcha/start')
  @Operation({
    ...publisherCall,
    id: 'startCaptcha',
    summary: 'Make a captcha for a user',
    reply: captchaReply,
  })
  async startCaptcha(
    @Ctx() ctx: SystemContext,
    @CallingPublisher() caller: Caller,
    @Body({ schema: captchaBody }) body: z.infer<typeof captchaBody>,
  ) {
    const solver = { publisherId: caller.id, userId: body.user_id };
    const { token, code, picture } = await this.captchas.start(ctx, solver, body.external_bot_id);
    // The sandbox gives the answer away, so that a bot's own tests can get past it.
    const hint = this.config.resolved.sandbox ? ` Sandbox answer: ${code}` : '';
    return {
      ok: true as const,
      captcha_token: token,
      challenge_text: `data:image/png;base64,${picture.toString('base64')}`,
      prompt_text: `Enter the ${CODE_LENGTH} characters in the picture, from left to right.${hint}`,
      expires_in_seconds: CAPTCHA_SECONDS,
    };
  }

  @Post('ads/request')
  @Operation({
    ...publisherCall,
    id: 'requestAd',
    summary: 'Get an ad to show, and its view token',
    reply: requestReply,
  })
  async requestAd(
    @Ctx() ctx: SystemContext,
    @CallingPublisher() caller: Caller,
    @Body({ schema: requestBody }) body: RequestBody,
  ) {
    const memberRoles = memberRolesOf(body);
    const outcome = await this.server.serve({
      publisherId: caller.id,
      botId: body.external_bot_id,
      eventId: body.event_id,
      eventType: body.event_type || null,
      userId: body.user_id,
      sourceGuildId: body.guild_id,
      channelId: body.channel_id || null,
      sharePercent: memberRoles ? MEMBER_DATA_SHARE : STANDARD_SHARE,
      audience: audienceOf(
        { name: body.guild_name, description: body.guild_description, roles: body.guild_roles },
        body.language.slice(0, 2).toLowerCase(),
        memberRoles ?? [],
      ),
      denial: await this.screen(ctx, caller, body),
    });
    if ('denied' in outcome) return denialReply(caller.dialect, outcome);

    const token = outcome.offer ? await this.tokens.sign(outcome.deal) : null;
    return adReply(caller.dialect, outcome, (kind) => this.links.to(kind, outcome.deal), token);
  }

  @Post('views/confirm')
  @Operation({
    ...publisherCall,
    id: 'confirmView',
    summary: 'Report that an ad was shown, or could not be',
    reply: confirmReply,
  })
  async confirmView(
    @CallingPublisher() caller: Caller,
    @Body({ schema: confirmBody }) body: z.infer<typeof confirmBody>,
  ) {
    const missing = (['guild_id', 'user_id'] as const).find((field) => !body[field]);
    if (missing && caller.dialect === 'bearer') throw invalidRequest(`${missing}: is needed`);

    const { campaignId, outcome } = await this.confirmations.confirm(body.view_token, {
      publisherId: caller.id,
      botId: body.external_bot_id,
      eventId: body.event_id,
      userId: body.user_id || undefined,
      sourceGuildId: body.guild_id || undefined,
      wasSent: body.display_status === 'sent',
      messageId: body.message_id || undefined,
    });
    return confirmationReply(caller.dialect, campaignId, outcome);
  }

  private async screen(
    ctx: SystemContext,
    caller: Caller,
    { user_id, captcha_token, answer }: RequestBody,
  ): Promise<Denial | undefined> {
    if (!caller.servesAds) return { denied: 'ads_disabled' };
    if (!caller.captchaRequired && !captcha_token) return undefined;
    const solver = { publisherId: caller.id, userId: user_id };
    return this.captchas.check(ctx, solver, captcha_token ?? undefined, answer ?? undefined);
  }
}
