import { Body, Controller, Delete, Get, Param, Put, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageByPosition,
  pageQuery,
  type PageQuery,
  pointsAmount,
  pointsOut,
  toDecimal,
} from '../../../../platform/index.js';
import {
  ClaimRulesService,
  DEFAULT_INTERVAL_MINUTES,
  INTERVAL_MINUTES,
} from '../claim-rules.service.js';
import type { ClaimRule } from '../claims.entities.js';

const weeklyBody = z.strictObject({ amount: pointsAmount });
const roleBody = z.strictObject({
  amount: pointsAmount,
  interval_minutes: z
    .int()
    .min(INTERVAL_MINUTES.min)
    .max(INTERVAL_MINUTES.max)
    .default(DEFAULT_INTERVAL_MINUTES),
  enabled: z.boolean().default(true),
});

const weeklySchema = z.object({ role_id: id, amount: pointsOut }).meta({ id: 'WeeklyRole' });
const roleSchema = z
  .object({ role_id: id, amount: pointsOut, interval_minutes: z.int(), enabled: z.boolean() })
  .meta({ id: 'RolePoints' });

function presentWeekly({ roleId, amount }: ClaimRule) {
  return { role_id: roleId, amount: toDecimal(amount) };
}

function presentRole(rule: ClaimRule) {
  return {
    ...presentWeekly(rule),
    interval_minutes: rule.intervalMinutes ?? DEFAULT_INTERVAL_MINUTES,
    enabled: rule.isEnabled,
  };
}

const removal = { access: 'write', status: 204, refusals: [notFound] } as const;

@Controller(`${GUILD}/claims`)
export class ClaimRulesController {
  constructor(private readonly rules: ClaimRulesService) {}

  @Get('weekly-roles')
  @Operation({
    id: 'listWeeklyRoles',
    summary: 'List what each role is worth in the weekly claim',
    access: 'read',
    reply: listOf('WeeklyRole', weeklySchema),
  })
  listWeekly(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageByPosition(query, (slice) => this.rules.list(ctx, 'weekly', slice), presentWeekly);
  }

  @Put('weekly-roles/:role_id')
  @Operation({
    id: 'setWeeklyRole',
    summary: "Set a role's worth in the weekly claim",
    access: 'write',
    reply: weeklySchema,
  })
  async setWeekly(
    @Ctx() ctx: GuildContext,
    @Param('role_id', { schema: id }) roleId: string,
    @Body({ schema: weeklyBody }) { amount }: z.infer<typeof weeklyBody>,
  ) {
    return presentWeekly(await this.rules.set(ctx, 'weekly', { roleId, amount }));
  }

  @Delete('weekly-roles/:role_id')
  @Operation({ id: 'removeWeeklyRole', summary: 'Take a role out of the weekly claim', ...removal })
  removeWeekly(@Ctx() ctx: GuildContext, @Param('role_id', { schema: id }) roleId: string) {
    return this.rules.remove(ctx, 'weekly', roleId);
  }

  @Get('role-points')
  @Operation({
    id: 'listRolePoints',
    summary: 'List the roles that can claim on their own interval',
    access: 'read',
    reply: listOf('RolePoints', roleSchema),
  })
  listRoles(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageByPosition(query, (slice) => this.rules.list(ctx, 'role', slice), presentRole);
  }

  @Put('role-points/:role_id')
  @Operation({
    id: 'setRolePoints',
    summary: "Set, pause or resume a role's points",
    access: 'write',
    reply: roleSchema,
  })
  async setRole(
    @Ctx() ctx: GuildContext,
    @Param('role_id', { schema: id }) roleId: string,
    @Body({ schema: roleBody }) body: z.infer<typeof roleBody>,
  ) {
    const { amount, interval_minutes: intervalMinutes, enabled: isEnabled } = body;
    return presentRole(
      await this.rules.set(ctx, 'role', { roleId, amount, intervalMinutes, isEnabled }),
    );
  }

  @Delete('role-points/:role_id')
  @Operation({ id: 'removeRolePoints', summary: "Remove a role's points", ...removal })
  removeRole(@Ctx() ctx: GuildContext, @Param('role_id', { schema: id }) roleId: string) {
    return this.rules.remove(ctx, 'role', roleId);
  }
}
