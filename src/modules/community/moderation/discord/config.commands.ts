import { Injectable } from '@nestjs/common';
import {
  card,
  Command,
  defineCommand,
  type MemberContext,
  option,
  type OptionsOf,
  type Reply,
  SECOND,
  SettingsService,
  StandingsService,
  userMention,
} from '../../../../platform/index.js';
import { MAX_MUTE_MS, MAX_THRESHOLD } from '../limits.js';
import { configCard, staffCard } from '../members/member.views.js';
import { StaffService } from '../members/staff.service.js';
import { moderationFeature, webAddress } from '../moderation.feature.js';
import { EscalationService } from '../sanctions/escalation.service.js';
import { forAdmins } from './shared-options.js';

const access = 'admin';
const LEVELS = { admin: 'admin', moderator: 'moderator' };
const staffRole = {
  type: option.choice('Which list', { ...LEVELS, retired_staff: 'retired_staff' }),
  role: option.role('The role'),
};

const logChannel = defineCommand({
  name: 'modconfig logchannel',
  description: 'Pick where moderation is logged',
  access,
  options: { channel: option.channel('Leave it out to stop logging').optional() },
});
const dmNotify = defineCommand({
  name: 'modconfig dmnotify',
  description: 'Choose whether members are told of their cases',
  access,
  options: { state: option.choice('Direct messages', { on: 'on', off: 'off' }) },
});
const appealLink = defineCommand({
  name: 'modconfig appeallink',
  description: 'Set where members can appeal',
  access,
  options: { url: option.parsed('Leave it out to remove the link', webAddress, 500).optional() },
});
const escalation = defineCommand({
  name: 'modconfig escalation',
  description: 'Choose what happens at a number of warnings',
  access,
  options: {
    threshold: option.integer('How many active warnings', { min: 1, max: MAX_THRESHOLD }),
    action: option.choice('What happens', {
      mute: 'mute',
      kick: 'kick',
      ban: 'ban',
      none: 'nothing',
    }),
    duration: option
      .duration('By default a mute lasts an hour, and a ban for good', { max: MAX_MUTE_MS })
      .optional(),
  },
});
const addRole = defineCommand({
  name: 'modconfig roles',
  description: 'Add a staff role',
  access,
  options: staffRole,
});
const removeRole = defineCommand({
  name: 'modconfig removerole',
  description: 'Take a role off a staff list',
  access,
  options: staffRole,
});
const show = defineCommand({
  name: 'modconfig show',
  description: 'See the moderation settings',
  access,
});
const recruit = defineCommand({
  name: 'modconfig recruit',
  description: 'Bring a member onto the staff',
  ...forAdmins,
  options: {
    user: option.user('The member'),
    level: option.choice('As what', LEVELS),
    role: option.role("Which of that level's roles, if not the first").optional(),
  },
});
const fire = defineCommand({
  name: 'modconfig fire',
  description: "Swap a member's staff roles for the retired staff role",
  ...forAdmins,
  options: { user: option.user('The member') },
});

@Injectable()
export class ConfigCommands {
  constructor(
    private readonly settings: SettingsService,
    private readonly standings: StandingsService,
    private readonly escalation: EscalationService,
    private readonly staff: StaffService,
  ) {}

  @Command(show)
  async show(ctx: MemberContext): Promise<Reply> {
    return card(configCard(await this.standings.of(ctx)));
  }

  @Command(logChannel)
  logChannel(ctx: MemberContext, { channel }: OptionsOf<typeof logChannel>): Promise<Reply> {
    return this.set(ctx, { log_channel_id: channel?.id ?? null });
  }

  @Command(dmNotify)
  dmNotify(ctx: MemberContext, { state }: OptionsOf<typeof dmNotify>): Promise<Reply> {
    return this.set(ctx, { dm_notify: state === 'on' });
  }

  @Command(appealLink)
  appealLink(ctx: MemberContext, { url = '' }: OptionsOf<typeof appealLink>): Promise<Reply> {
    return this.set(ctx, { appeal_url: url });
  }

  @Command(escalation)
  async escalate(
    ctx: MemberContext,
    { threshold, action, duration }: OptionsOf<typeof escalation>,
  ): Promise<Reply> {
    const seconds = duration ? Math.round(duration / SECOND) : null;
    const rule = action === 'none' ? undefined : { threshold, action, duration_seconds: seconds };
    await this.escalation.setRule(ctx, threshold, rule);
    return this.show(ctx);
  }

  @Command(addRole)
  async addRole(ctx: MemberContext, { type, role }: OptionsOf<typeof addRole>): Promise<Reply> {
    await this.staff.listRole(ctx, type, role.id, true);
    return this.show(ctx);
  }

  @Command(removeRole)
  async removeRole(
    ctx: MemberContext,
    { type, role }: OptionsOf<typeof removeRole>,
  ): Promise<Reply> {
    await this.staff.listRole(ctx, type, role.id, false);
    return this.show(ctx);
  }

  @Command(recruit)
  async recruit(
    ctx: MemberContext,
    { user: { userId }, level, role }: OptionsOf<typeof recruit>,
  ): Promise<Reply> {
    const change = await this.staff.recruit(ctx, userId, level, role?.id);
    return {
      ...card(staffCard(change)),
      content: userMention(userId),
      mentions: { users: [userId] },
    };
  }

  @Command(fire)
  async fire(ctx: MemberContext, { user }: OptionsOf<typeof fire>): Promise<Reply> {
    return card(staffCard(await this.staff.fire(ctx, user.userId)));
  }

  private async set(ctx: MemberContext, patch: Record<string, unknown>): Promise<Reply> {
    await this.settings.update(ctx, moderationFeature, patch);
    return this.show(ctx);
  }
}
