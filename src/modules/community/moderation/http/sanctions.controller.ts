import { Body, Controller, Post } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  Operation,
  type RefusalType,
  SECOND,
  text,
} from '../../../../platform/index.js';
import { notAMember } from '../../../core/guilds/index.js';
import { caseSchema, presentCase } from '../cases/case.schemas.js';
import { MAX_BAN_MS, MAX_DELETE_DAYS, MAX_MUTE_SECONDS, MAX_REASON } from '../limits.js';
import { alreadyBanned, notBanned, notMuted } from '../moderation.errors.js';
import { type Order, SanctionsService } from '../sanctions/sanctions.service.js';
import { ON_A_MEMBER, ON_DISCORD, WRITE } from './refusals.js';

const orderBody = z.strictObject({ user_id: id, reason: text(MAX_REASON).optional() });
const muteBody = orderBody.extend({
  duration_seconds: z
    .int()
    .min(1)
    .max(MAX_MUTE_SECONDS, `must be at most ${MAX_MUTE_SECONDS}, which is 28 days`),
});
const softBanBody = orderBody.extend({
  delete_days: z
    .int()
    .min(0)
    .max(MAX_DELETE_DAYS)
    .optional()
    .meta({ description: 'Days of their messages to delete.' }),
});
const banBody = softBanBody.extend({
  duration_seconds: z
    .int()
    .min(60)
    .max(MAX_BAN_MS / SECOND)
    .optional()
    .meta({ description: 'Without it, the ban is for good.' }),
});

type OrderBody = z.infer<typeof orderBody>;

function orderOf({ user_id: userId, reason }: OrderBody): Order {
  return { userId, reason };
}

function opensCase(operationId: string, summary: string, ...refusals: RefusalType[]) {
  return Operation({
    ...WRITE,
    id: operationId,
    summary,
    status: 201,
    reply: caseSchema,
    refusals: [...ON_A_MEMBER, ...refusals],
  });
}

@Controller(`${GUILD}/moderation`)
export class SanctionsController {
  constructor(private readonly sanctions: SanctionsService) {}

  @Post('warnings')
  @opensCase('warnMember', 'Warn a member', notAMember)
  async warn(@Ctx() ctx: GuildContext, @Body({ schema: orderBody }) body: OrderBody) {
    return presentCase(await this.sanctions.warn(ctx, orderOf(body)));
  }

  @Post('mutes')
  @opensCase('muteMember', 'Time a member out', notAMember, ...ON_DISCORD)
  async mute(@Ctx() ctx: GuildContext, @Body({ schema: muteBody }) body: z.infer<typeof muteBody>) {
    return presentCase(
      await this.sanctions.mute(ctx, {
        ...orderOf(body),
        durationMs: body.duration_seconds * SECOND,
      }),
    );
  }

  @Post('unmutes')
  @opensCase('unmuteMember', "End a member's timeout", notAMember, notMuted, ...ON_DISCORD)
  async unmute(@Ctx() ctx: GuildContext, @Body({ schema: orderBody }) body: OrderBody) {
    return presentCase(await this.sanctions.unmute(ctx, orderOf(body)));
  }

  @Post('kicks')
  @opensCase('kickMember', 'Kick a member', notAMember, ...ON_DISCORD)
  async kick(@Ctx() ctx: GuildContext, @Body({ schema: orderBody }) body: OrderBody) {
    return presentCase(await this.sanctions.kick(ctx, orderOf(body)));
  }

  @Post('bans')
  @opensCase('banUser', 'Ban a user, for good or for a time', alreadyBanned, ...ON_DISCORD)
  async ban(@Ctx() ctx: GuildContext, @Body({ schema: banBody }) body: z.infer<typeof banBody>) {
    const durationMs = body.duration_seconds && body.duration_seconds * SECOND;
    return presentCase(
      await this.sanctions.ban(ctx, { ...orderOf(body), durationMs, deleteDays: body.delete_days }),
    );
  }

  @Post('soft-bans')
  @opensCase('softBanUser', 'Remove a user and their messages', alreadyBanned, ...ON_DISCORD)
  async softBan(
    @Ctx() ctx: GuildContext,
    @Body({ schema: softBanBody }) body: z.infer<typeof softBanBody>,
  ) {
    return presentCase(
      await this.sanctions.softBan(ctx, { ...orderOf(body), deleteDays: body.delete_days }),
    );
  }

  @Post('unbans')
  @opensCase('unbanUser', "Lift a user's ban", notBanned, ...ON_DISCORD)
  async unban(@Ctx() ctx: GuildContext, @Body({ schema: orderBody }) body: OrderBody) {
    return presentCase(await this.sanctions.unban(ctx, orderOf(body)));
  }
}
