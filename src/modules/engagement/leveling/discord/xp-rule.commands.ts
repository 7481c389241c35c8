import { Injectable } from '@nestjs/common';
import { ChannelType } from 'discord-api-types/v10';
import {
  Command,
  defineCommand,
  invalidRequest,
  type MemberContext,
  notFound,
  option,
  type OptionsOf,
  POSTABLE_CHANNELS,
  type Reply,
  toDecimal,
  type ValuesOf,
} from '../../../../platform/index.js';
import { TOP_LEVEL } from '../curves.js';
import { type Bonus, levelingFeature } from '../leveling.feature.js';
import { XpAdminService } from '../xp-admin.service.js';
import { bonusList, rewardList } from './leveling.views.js';

const access = 'admin';
const target = {
  role: option.role('The role').optional(),
  channel: option
    .channel('Or the channel or category', [
      ...POSTABLE_CHANNELS,
      ChannelType.GuildCategory,
      ChannelType.GuildForum,
      ChannelType.GuildStageVoice,
    ])
    .optional(),
};
const level = option.integer('The level', { min: 1, max: TOP_LEVEL });

const setBonus = defineCommand({
  name: 'xp multiplier set',
  description: 'Give a role or a channel an XP bonus',
  access,
  aliases: ['setmp'],
  options: {
    value: option.number('The factor, or the XP to add', { min: 0, max: 1000 }),
    ...target,
    mode: option
      .choice('Multiply, unless you pick otherwise', { multiply: 'Multiply', add: 'Add' })
      .optional(),
  },
});
const removeBonus = defineCommand({
  name: 'xp multiplier remove',
  description: 'Remove an XP bonus',
  access,
  aliases: ['removemp'],
  options: target,
});
const listBonuses = defineCommand({
  name: 'xp multiplier list',
  description: 'See the XP bonuses',
  access: 'member',
  aliases: ['viewmp'],
});
const addReward = defineCommand({
  name: 'xp reward add',
  description: 'Set the role and the points for reaching a level',
  access,
  options: {
    level,
    role: option.role('The role to give').optional(),
    points: option.points('The points to pay').optional(),
  },
});
const removeReward = defineCommand({
  name: 'xp reward remove',
  description: "Remove a level's reward",
  access,
  options: { level },
});
const listRewards = defineCommand({
  name: 'xp reward list',
  description: 'See the level rewards',
  access: 'member',
});

function targetOf({ role, channel }: ValuesOf<typeof target>): Pick<Bonus, 'target' | 'id'> {
  if (role && !channel) return { target: 'role', id: role.id };
  if (channel && !role) return { target: 'channel', id: channel.id };
  throw invalidRequest('Pick either a role or a channel.');
}

@Injectable()
export class XpRuleCommands {
  constructor(private readonly admin: XpAdminService) {}

  @Command(setBonus)
  async setBonus(
    ctx: MemberContext,
    { value, mode = 'multiply', ...where }: OptionsOf<typeof setBonus>,
  ): Promise<Reply> {
    const bonus = { ...targetOf(where), mode, value };
    return bonusList(await this.admin.setBonus(ctx, bonus.id, bonus));
  }

  @Command(removeBonus)
  async removeBonus(ctx: MemberContext, where: OptionsOf<typeof removeBonus>): Promise<Reply> {
    const { id } = targetOf(where);
    if (!ctx.standing.settings(levelingFeature).bonuses.some((bonus) => bonus.id === id))
      throw notFound('That has no bonus.');
    return bonusList(await this.admin.setBonus(ctx, id));
  }

  @Command(listBonuses)
  listBonuses({ standing }: MemberContext): Reply {
    return bonusList(standing.settings(levelingFeature).bonuses);
  }

  @Command(addReward)
  async addReward(
    ctx: MemberContext,
    { level, role, points }: OptionsOf<typeof addReward>,
  ): Promise<Reply> {
    if (!role && !points) throw invalidRequest('Give a role, points or both.');
    return rewardList(
      await this.admin.setReward(ctx, level, {
        level,
        role_id: role?.id ?? null,
        points: toDecimal(points ?? 0n),
      }),
    );
  }

  @Command(removeReward)
  async removeReward(
    ctx: MemberContext,
    { level }: OptionsOf<typeof removeReward>,
  ): Promise<Reply> {
    if (!ctx.standing.settings(levelingFeature).rewards.some((reward) => reward.level === level))
      throw notFound('That level has no reward.');
    return rewardList(await this.admin.setReward(ctx, level));
  }

  @Command(listRewards)
  listRewards({ standing }: MemberContext): Reply {
    return rewardList(standing.settings(levelingFeature).rewards);
  }
}
