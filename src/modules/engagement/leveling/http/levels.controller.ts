import { Body, Controller, Get, Param, Patch, Post, Query, StreamableFile } from '@nestjs/common';
import type { z } from 'zod';
import {
  Ctx,
  emptyBody,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  id,
  Operation,
  pageByPosition,
} from '../../../../platform/index.js';
import { botNotAllowed, notAPerson } from '../../../core/guilds/index.js';
import { RankCardsService } from '../card/rank-cards.service.js';
import { LevelsService } from '../levels.service.js';
import { LevelSyncService } from '../level-sync.service.js';
import { previewOutdated, UnearnedRolesService } from '../unearned-roles.service.js';
import { levelsFollowPoints, XpAdminService } from '../xp-admin.service.js';
import {
  changeBody,
  clearedSchema,
  levelSchema,
  placeList,
  preferencesBody,
  preferencesSchema,
  presentLevel,
  presentSync,
  presentUnearned,
  resetBody,
  syncSchema,
  takeUnearnedBody,
  topQuery,
  unearnedSchema,
} from './levels.schemas.js';

// An import can be checked before leveling is switched on.
const stored = { access: 'read', evenWhenOff: true } as const;

@Controller(GUILD)
export class LevelsController {
  constructor(
    private readonly levels: LevelsService,
    private readonly admin: XpAdminService,
    private readonly syncs: LevelSyncService,
    private readonly unearned: UnearnedRolesService,
    private readonly cards: RankCardsService,
  ) {}

  @Get('levels')
  @Operation({ id: 'listLevels', summary: 'Rank members by XP', ...stored, reply: placeList })
  top(@Ctx() ctx: GuildContext, @Query({ schema: topQuery }) query: z.infer<typeof topQuery>) {
    return pageByPosition(
      query,
      (slice) => this.levels.top(ctx, query.period, slice),
      ({ rank, userId, displayName, xp, level }) => ({
        rank,
        user_id: userId,
        display_name: displayName,
        xp,
        level,
      }),
    );
  }

  @Get('levels/:user_id')
  @Operation({
    id: 'getLevel',
    summary: "Read a member's XP, level and rank",
    ...stored,
    reply: levelSchema,
  })
  async get(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    return presentLevel(await this.levels.of(ctx, userId));
  }

  @Get('levels/:user_id/card')
  @Operation({
    id: 'getRankCard',
    summary: "Draw a member's rank card",
    access: 'read',
    produces: 'image/png',
  })
  async card(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    return new StreamableFile(await this.cards.draw(ctx, await this.levels.of(ctx, userId)), {
      type: 'image/png',
    });
  }

  @Post('levels/:user_id/changes')
  @Operation({
    id: 'changeXp',
    summary: "Add to a member's XP, or set their XP or level",
    access: 'write',
    reply: levelSchema,
    refusals: [notAPerson, levelsFollowPoints],
  })
  async change(
    @Ctx() ctx: GuildContext,
    @Param('user_id', { schema: id }) userId: string,
    @Body({ schema: changeBody }) body: z.infer<typeof changeBody>,
  ) {
    return presentLevel(await this.admin.change(ctx, userId, body));
  }

  @Get('levels/:user_id/preferences')
  @Operation({
    id: 'getLevelingPreferences',
    summary: "Read a member's preferences",
    access: 'read',
    reply: preferencesSchema,
  })
  preferences(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    return this.levels.preferencesOf(ctx, userId);
  }

  @Patch('levels/:user_id/preferences')
  @Operation({
    id: 'updateLevelingPreferences',
    summary: "Change a member's preferences, at their wish",
    access: 'write',
    reply: preferencesSchema,
  })
  prefer(
    @Ctx() ctx: GuildContext,
    @Param('user_id', { schema: id }) userId: string,
    @Body({ schema: preferencesBody }) body: z.infer<typeof preferencesBody>,
  ) {
    return this.levels.setPreferences(ctx, userId, body);
  }

  @Post('leveling/reset')
  @Operation({
    id: 'resetAllXp',
    summary: "Reset everyone's XP",
    limit: GUILD_LIMITS.bulkChanges,
    access: 'write',
    reply: clearedSchema,
  })
  async reset(@Ctx() ctx: GuildContext, @Body({ schema: resetBody }) _body: object) {
    return { members: await this.admin.resetEveryone(ctx) };
  }

  @Post('leveling/prune')
  @Operation({
    id: 'pruneXp',
    summary: 'Clear the XP of members who have left',
    limit: GUILD_LIMITS.bulkChanges,
    access: 'write',
    reply: clearedSchema,
  })
  async prune(@Ctx() ctx: GuildContext, @Body({ schema: emptyBody }) _body: object) {
    return { members: await this.admin.prune(ctx) };
  }

  @Post('leveling/sync')
  @Operation({
    id: 'startLevelSync',
    summary: "Bring everyone's level roles in line",
    limit: GUILD_LIMITS.bulkChanges,
    access: 'write',
    status: 202,
    reply: syncSchema,
  })
  async startSync(@Ctx() ctx: GuildContext, @Body({ schema: emptyBody }) _body: object) {
    await this.syncs.start(ctx);
    return presentSync(await this.syncs.progress(ctx));
  }

  @Get('leveling/unearned-roles')
  @Operation({
    id: 'previewUnearnedLevelRoles',
    summary: 'Count the level roles that members hold without having earned them',
    description: 'The bot did not give these, so a sync leaves them alone.',
    access: 'read',
    reply: unearnedSchema,
  })
  async previewUnearned(@Ctx() ctx: GuildContext) {
    return presentUnearned(await this.unearned.preview(ctx));
  }

  @Post('leveling/unearned-roles/removal')
  @Operation({
    id: 'takeUnearnedLevelRoles',
    summary: 'Take the level roles that a preview showed',
    limit: GUILD_LIMITS.bulkChanges,
    access: 'write',
    status: 202,
    reply: unearnedSchema,
    refusals: [previewOutdated, botNotAllowed],
  })
  async takeUnearned(
    @Ctx() ctx: GuildContext,
    @Body({ schema: takeUnearnedBody }) body: z.infer<typeof takeUnearnedBody>,
  ) {
    return presentUnearned(await this.unearned.take(ctx, body.confirmation));
  }

  @Get('leveling/sync')
  @Operation({
    id: 'getLevelSync',
    summary: "Read the latest sync's progress",
    access: 'read',
    reply: syncSchema,
  })
  async sync(@Ctx() ctx: GuildContext) {
    return presentSync(await this.syncs.progress(ctx));
  }
}
