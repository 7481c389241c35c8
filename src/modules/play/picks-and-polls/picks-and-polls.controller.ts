import { Body, Controller, Post } from '@nestjs/common';
import { z } from 'zod';
import { Ctx, GUILD, type GuildContext, id, Operation, text } from '../../../platform/index.js';
import { botNotAllowed } from '../../core/guilds/index.js';
import { draw, drawTeams, entrySchema, listSchema, MAX_COUNT, nameSchema } from './draws.js';
import { answersSchema, HOURS, MAX_QUESTION, PollsService } from './polls.service.js';

const count = z.int().min(1).max(MAX_COUNT);
const names = z.array(z.string());

const picksBody = z.strictObject({
  entries: listSchema(entrySchema),
  count: count.default(1),
  allow_duplicates: z.boolean().default(false),
});
const teamsBody = z.strictObject({
  names: listSchema(nameSchema),
  team_size: count,
  team_count: count.optional().meta({ description: 'As many as fit, unless given.' }),
});
const pollBody = z.strictObject({
  channel_id: id,
  question: text(MAX_QUESTION).trim().min(1, 'must not be blank'),
  answers: answersSchema.optional().meta({ description: 'Yes and No, unless given.' }),
  hours: z.int().min(HOURS.min).max(HOURS.max).default(24),
  multiple: z.boolean().default(false),
});

@Controller(GUILD)
export class PicksAndPollsController {
  constructor(private readonly polls: PollsService) {}

  @Post('random/picks')
  @Operation({
    id: 'drawRandomPicks',
    summary: 'Pick from a list at random, by weight',
    access: 'write',
    reply: z.object({ picks: names }).meta({ id: 'RandomPicks' }),
  })
  picks(@Body({ schema: picksBody }) body: z.infer<typeof picksBody>) {
    return { picks: draw(body.entries, body.count, body.allow_duplicates) };
  }

  @Post('random/teams')
  @Operation({
    id: 'drawRandomTeams',
    summary: 'Split a list into random teams',
    access: 'write',
    reply: z.object({ teams: z.array(names), left_over: names }).meta({ id: 'RandomTeams' }),
  })
  teams(@Body({ schema: teamsBody }) body: z.infer<typeof teamsBody>) {
    const { teams, leftOver } = drawTeams(body.names, body.team_size, body.team_count);
    return { teams, left_over: leftOver };
  }

  @Post('polls')
  @Operation({
    id: 'createPoll',
    summary: 'Post a Discord poll in a channel',
    access: 'write',
    status: 202,
    reply: z.object({ channel_id: id }).meta({ id: 'QueuedPoll' }),
    refusals: [botNotAllowed],
  })
  async poll(@Ctx() ctx: GuildContext, @Body({ schema: pollBody }) body: z.infer<typeof pollBody>) {
    const { channel_id: channelId, multiple: isMultiple, ...poll } = body;
    await this.polls.post(ctx, { ...poll, channelId, isMultiple });
    return { channel_id: channelId };
  }
}
