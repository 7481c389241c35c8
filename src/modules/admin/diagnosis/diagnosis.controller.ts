import { Controller, Get, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Ctx, GUILD, type GuildContext, id, listOf, Operation } from '../../../platform/index.js';
import { EligibilityService } from '../../engagement/voltage/index.js';
import { DiagnosisService } from './diagnosis.service.js';

const findingList = listOf(
  'Finding',
  z.object({ code: z.string(), message: z.string(), fix: z.string() }),
);
const memberQuery = z.object({
  channel_id: id.meta({ description: 'The channel in which they would write.' }),
});

const obstacles = z.array(
  z.object({ code: z.string(), message: z.string() }).meta({ id: 'EarningObstacle' }),
);
const prospect = z
  .object({
    message_voltage: z.int().meta({ description: 'What their next message there would earn.' }),
    message_obstacles: obstacles,
    voice_obstacles: obstacles,
  })
  .meta({ id: 'MemberDiagnosis' });

@Controller(`${GUILD}/diagnosis`)
export class DiagnosisController {
  constructor(
    private readonly diagnosis: DiagnosisService,
    private readonly eligibility: EligibilityService,
  ) {}

  @Get()
  @Operation({
    id: 'diagnoseGuild',
    summary: 'List what keeps the bot from working, each with its fix',
    access: 'read',
    reply: findingList,
  })
  async guild(@Ctx() ctx: GuildContext) {
    const data = (await this.diagnosis.of(ctx)).map(({ key, ...finding }) => finding);
    return { data, next_cursor: null };
  }

  @Get('members/:user_id')
  @Operation({
    id: 'diagnoseMember',
    summary: 'Tell why a member is or is not earning',
    access: 'read',
    reply: prospect,
  })
  async member(
    @Ctx() ctx: GuildContext,
    @Param('user_id', { schema: id }) userId: string,
    @Query({ schema: memberQuery }) query: z.infer<typeof memberQuery>,
  ) {
    const { messageVoltage, messageObstacles, voiceObstacles } = await this.eligibility.of(
      ctx,
      userId,
      query.channel_id,
    );
    return {
      message_voltage: messageVoltage,
      message_obstacles: [...messageObstacles],
      voice_obstacles: [...voiceObstacles],
    };
  }
}
