import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  listOf,
  Operation,
  pageByPosition,
  type PageQuery,
  pageQuery,
  text,
  timestamp,
} from '../../../platform/index.js';
import { notAPerson } from '../guilds/index.js';
import type { VoltageBan } from './voltage-bans.entities.js';
import {
  alreadyBanned,
  VoltageBansService,
  MAX_BAN_REASON,
  notBanned,
} from './voltage-bans.service.js';

const placeBody = z.strictObject({ user_id: id, reason: text(MAX_BAN_REASON) });
const liftBody = z.strictObject({ reason: text(MAX_BAN_REASON).optional() }).default({});

const banSchema = z
  .object({
    id,
    user_id: id,
    reason: z.string(),
    automatic: z.boolean().meta({ description: 'Placed by the server tag scan.' }),
    active: z.boolean(),
    placed_by: id.nullable(),
    placed_at: timestamp,
    lifted_by: id.nullable(),
    lifted_at: timestamp.nullable(),
    lift_reason: z.string().nullable(),
  })
  .meta({ id: 'VoltageBan' });

function present(ban: VoltageBan): z.input<typeof banSchema> {
  return {
    id: ban.id,
    user_id: ban.userId,
    reason: ban.reason,
    automatic: ban.isAutomatic,
    active: !ban.liftedAt,
    placed_by: ban.placedBy ?? null,
    placed_at: ban.placedAt.toISOString(),
    lifted_by: ban.liftedBy ?? null,
    lifted_at: ban.liftedAt?.toISOString() ?? null,
    lift_reason: ban.liftReason ?? null,
  };
}

@Controller(`${GUILD}/rewards/bans`)
export class VoltageBansController {
  constructor(private readonly bans: VoltageBansService) {}

  @Get()
  @Operation({
    id: 'listVoltageBans',
    summary: 'List voltage bans, active ones first',
    access: 'read',
    forAdministrators: true,
    reply: listOf('VoltageBan', banSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageByPosition(query, (slice) => this.bans.list(ctx, slice), present);
  }

  @Post()
  @Operation({
    id: 'placeVoltageBan',
    summary: 'Ban a member from voltage and their wallet',
    access: 'write',
    forAdministrators: true,
    status: 201,
    reply: banSchema,
    refusals: [alreadyBanned, notAPerson],
  })
  async place(
    @Ctx() ctx: GuildContext,
    @Body({ schema: placeBody }) body: z.infer<typeof placeBody>,
  ) {
    return present(await this.bans.place(ctx, body.user_id, body.reason));
  }

  @Post(':user_id/lift')
  @Operation({
    id: 'liftVoltageBan',
    summary: "Lift a member's voltage ban",
    access: 'write',
    forAdministrators: true,
    reply: banSchema,
    refusals: [notBanned],
  })
  async lift(
    @Ctx() ctx: GuildContext,
    @Param('user_id', { schema: id }) userId: string,
    @Body({ schema: liftBody }) body: z.infer<typeof liftBody>,
  ) {
    return present(await this.bans.lift(ctx, userId, body.reason));
  }
}
