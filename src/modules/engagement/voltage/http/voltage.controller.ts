import { Controller, Get, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  pageByPosition,
  type PageQuery,
  pageQuery,
  SettingsService,
  toDecimal,
} from '../../../../platform/index.js';
import { voltageFeature } from '../voltage.feature.js';
import { type Status, VoltageService } from '../voltage.service.js';
import {
  closedCycleSchema,
  estimateSchema,
  leaderboardQuery,
  memberVoltageSchema,
  placeList,
  presentClosedCycle,
  presentPlace,
  rulesSchema,
  statusSchema,
} from './voltage.schemas.js';

function presentEstimate({
  cycle,
  daysCounted,
  total,
  estimatedPool,
}: Status): z.input<typeof estimateSchema> {
  return {
    cycle: cycle.number,
    days_counted: daysCounted,
    total_voltage: total,
    estimated_pool: toDecimal(estimatedPool),
  };
}

@Controller(`${GUILD}/voltage`)
export class VoltageController {
  constructor(
    private readonly voltage: VoltageService,
    private readonly settings: SettingsService,
  ) {}

  @Get('leaderboard')
  @Operation({
    id: 'listVoltageLeaderboard',
    summary: 'Rank members by voltage',
    access: 'read',
    reply: placeList,
    refusals: [notFound],
  })
  leaderboard(
    @Ctx() ctx: GuildContext,
    @Query({ schema: leaderboardQuery }) query: z.infer<typeof leaderboardQuery>,
  ) {
    return pageByPosition(
      query,
      (slice) => this.voltage.leaderboard(ctx, slice, query.cycle),
      presentPlace,
    );
  }

  @Get('members/:user_id')
  @Operation({
    id: 'getMemberVoltage',
    summary: "Read a member's voltage and rank",
    access: 'read',
    reply: memberVoltageSchema,
  })
  async member(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    return { user_id: userId, ...(await this.voltage.standingOf(ctx, userId)) };
  }

  @Get('status')
  @Operation({
    id: 'getVoltageStatus',
    summary: "Read the open cycle's voltage by source and channel",
    access: 'read',
    reply: statusSchema,
  })
  async status(@Ctx() ctx: GuildContext) {
    const status = await this.voltage.status(ctx);
    return {
      ...presentEstimate(status),
      starts_at: status.cycle.startsAt.toISOString(),
      ends_at: status.cycle.endsAt.toISOString(),
      sources: Object.fromEntries(status.bySource),
      channels: status.byChannel.map(({ channelId, voltage }) => ({
        channel_id: channelId,
        voltage,
      })),
    };
  }

  @Get('estimate')
  @Operation({
    id: 'getVoltageEstimate',
    summary: "Estimate the open cycle's pool",
    access: 'read',
    reply: estimateSchema,
  })
  async estimate(@Ctx() ctx: GuildContext) {
    return presentEstimate(await this.voltage.status(ctx));
  }

  @Get('winners')
  @Operation({
    id: 'listVoltageWinners',
    summary: 'List closed cycles with their winners, newest first',
    access: 'read',
    reply: listOf('ClosedCycle', closedCycleSchema),
  })
  winners(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(
      query,
      async (slice) =>
        (await this.voltage.history(ctx, slice)).map((cycle) => ({
          ...cycle,
          id: String(cycle.number),
        })),
      (cycle) => presentClosedCycle(cycle),
    );
  }

  @Get('how')
  @Operation({
    id: 'getVoltageRules',
    summary: 'Read how voltage is earned',
    access: 'read',
    reply: rulesSchema,
  })
  async how(@Ctx() ctx: GuildContext) {
    return rulesSchema.parse(await this.settings.get(ctx, voltageFeature));
  }
}
