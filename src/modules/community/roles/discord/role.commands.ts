import { Injectable } from '@nestjs/common';
import { ChannelType } from 'discord-api-types/v10';
import {
  type ArgsOf,
  Command,
  Component,
  defineCommand,
  GUILD_LIMITS,
  type MemberContext,
  option,
  type OptionsOf,
  POSTABLE_CHANNELS,
  type Reply,
  roleMention,
  success,
  update,
  userMention,
} from '../../../../platform/index.js';
import { VOICE_CHANNELS } from '../role-audiences.service.js';
import { MAX_ROLE_REASON, MemberRolesService } from '../member-roles.service.js';
import { type ChangeOrder, MAX_DELAY_MS, RoleChangesService } from '../role-changes.service.js';
import { cancelChange, progress, started } from './roles.views.js';

const role = option.role('The role');

const add = defineCommand({
  name: 'role add',
  description: 'Give a member a role',
  access: 'admin',
  aliases: ['addrole'],
  options: {
    user: option.user('The member'),
    role,
    reason: option.text('Why, for the audit log', MAX_ROLE_REASON).optional(),
  },
});
const everyone = defineCommand({
  name: 'role everyone',
  limit: GUILD_LIMITS.bulkChanges,
  description: 'Give a role to every person who lacks it',
  access: 'administrator',
  aliases: ['assignroletoeveryone'],
  options: {
    role,
    channel: option
      .channel('Only those who can see this channel, or are in this call or thread', [
        ...POSTABLE_CHANNELS,
        ChannelType.GuildStageVoice,
        ChannelType.GuildForum,
      ])
      .optional(),
    delay: option
      .integer('Milliseconds between members, 1000 by default', { min: 0, max: MAX_DELAY_MS })
      .optional(),
  },
});
const voice = defineCommand({
  name: 'role voice',
  limit: GUILD_LIMITS.bulkChanges,
  description: 'Give a role to the people in voice',
  access: 'admin',
  aliases: ['voicegrant'],
  options: { role, channel: option.channel('Only this channel', VOICE_CHANNELS).optional() },
});
const thread = defineCommand({
  name: 'role thread',
  limit: GUILD_LIMITS.bulkChanges,
  description: 'Give a role to the people in this thread',
  access: 'admin',
  aliases: ['threadrole'],
  options: { role },
});
const join = defineCommand({
  name: 'role join',
  description: 'Take a role that is open to all',
  access: 'member',
  aliases: ['game join'],
  options: { role },
});
const leave = defineCommand({
  name: 'role leave',
  description: 'Give up an open role',
  access: 'member',
  aliases: ['game leave'],
  options: { role },
});

@Injectable()
export class RoleCommands {
  constructor(
    private readonly roles: MemberRolesService,
    private readonly changes: RoleChangesService,
  ) {}

  @Command(add)
  async add(ctx: MemberContext, { user, role, reason }: OptionsOf<typeof add>): Promise<Reply> {
    await this.roles.add(ctx, user.userId, role.id, reason);
    return success('Role given', `${userMention(user.userId)} now has ${roleMention(role.id)}.`);
  }

  @Command(everyone)
  everyone(
    ctx: MemberContext,
    { role, channel, delay }: OptionsOf<typeof everyone>,
  ): Promise<Reply> {
    return this.start(ctx, {
      kind: 'everyone',
      roleId: role.id,
      channelId: channel?.id,
      delayMs: delay,
    });
  }

  @Command(voice)
  voice(ctx: MemberContext, { role, channel }: OptionsOf<typeof voice>): Promise<Reply> {
    return this.start(ctx, { kind: 'voice', roleId: role.id, channelId: channel?.id });
  }

  @Command(thread)
  thread(ctx: MemberContext, { role }: OptionsOf<typeof thread>): Promise<Reply> {
    return this.start(ctx, { kind: 'thread', roleId: role.id, channelId: ctx.channelId });
  }

  @Component(cancelChange)
  async cancel(ctx: MemberContext, { changeId }: ArgsOf<typeof cancelChange>): Promise<Reply> {
    return update(progress(await this.changes.cancel(ctx, changeId)));
  }

  @Command(join)
  async join(ctx: MemberContext, { role }: OptionsOf<typeof join>): Promise<Reply> {
    await this.roles.join(ctx, role.id);
    return success('Role joined', `You now have ${roleMention(role.id)}.`);
  }

  @Command(leave)
  async leave(ctx: MemberContext, { role }: OptionsOf<typeof leave>): Promise<Reply> {
    await this.roles.leave(ctx, role.id);
    return success('Role left', `You no longer have ${roleMention(role.id)}.`);
  }

  private async start(ctx: MemberContext, order: ChangeOrder): Promise<Reply> {
    return started(await this.changes.start(ctx, { ...order, progressChannelId: ctx.channelId }));
  }
}
