import { Injectable } from '@nestjs/common';
import {
  card,
  Command,
  defineCommand,
  type MemberContext,
  MINUTE,
  option,
  type OptionsOf,
  type Reply,
} from '../../../../platform/index.js';
import type { Case } from '../cases/case.entities.js';
import { caseCard, muteCard } from '../cases/case.views.js';
import { MAX_BAN_MS, MAX_DELETE_DAYS, MAX_MUTE_MS } from '../limits.js';
import { MutesService } from '../sanctions/mutes.service.js';
import { SanctionsService } from '../sanctions/sanctions.service.js';
import { forAdmins, forModerators, reason } from './shared-options.js';

const user = option.user('The member');
const anyone = option.user('A member, or the id of someone who has left');
const deleteDays = option
  .integer('Days of their messages to delete', { min: 0, max: MAX_DELETE_DAYS })
  .optional();

const warn = defineCommand({
  name: 'moderation warn',
  description: 'Warn a member',
  ...forModerators,
  options: { user: anyone, reason },
});
const kick = defineCommand({
  name: 'moderation kick',
  description: 'Remove a member, who may join again',
  ...forModerators,
  options: { user, reason },
});
const mute = defineCommand({
  name: 'moderation mute',
  description: 'Time a member out',
  ...forModerators,
  aliases: ['timeout'],
  options: {
    user: anyone,
    duration: option.duration('Such as 10m or 1d, up to 28 days', { max: MAX_MUTE_MS }),
    reason,
  },
});
const unmute = defineCommand({
  name: 'moderation unmute',
  description: "End a member's timeout",
  ...forModerators,
  options: { user: anyone, reason },
});
const ban = defineCommand({
  name: 'moderation ban permanent',
  description: 'Ban someone for good',
  ...forAdmins,
  options: { user: anyone, reason, delete_days: deleteDays },
});
const tempBan = defineCommand({
  name: 'moderation ban temp',
  description: 'Ban someone for a time',
  ...forAdmins,
  aliases: ['tempban'],
  options: {
    user: anyone,
    duration: option.duration('Such as 24h or 7d', { min: MINUTE, max: MAX_BAN_MS }),
    reason,
    delete_days: deleteDays,
  },
});
const softBan = defineCommand({
  name: 'moderation ban soft',
  description: 'Remove someone and their last 7 days of messages. They may join again',
  ...forAdmins,
  aliases: ['softban'],
  options: { user: anyone, reason },
});
const unban = defineCommand({
  name: 'moderation unban',
  description: 'Lift a ban, whoever placed it',
  ...forAdmins,
  options: { user: option.user('Their id'), reason },
});

async function shown(opening: Promise<Case>): Promise<Reply> {
  return card(caseCard(await opening));
}

function orderOf(options: OptionsOf<typeof warn>) {
  return { userId: options.user.userId, reason: options.reason };
}

@Injectable()
export class SanctionCommands {
  constructor(
    private readonly sanctions: SanctionsService,
    private readonly mutes: MutesService,
  ) {}

  @Command(warn)
  warn(ctx: MemberContext, options: OptionsOf<typeof warn>): Promise<Reply> {
    return shown(this.sanctions.warn(ctx, orderOf(options)));
  }

  @Command(kick)
  kick(ctx: MemberContext, options: OptionsOf<typeof kick>): Promise<Reply> {
    return shown(this.sanctions.kick(ctx, orderOf(options)));
  }

  @Command(mute)
  async mute(ctx: MemberContext, options: OptionsOf<typeof mute>): Promise<Reply> {
    const record = await this.sanctions.mute(ctx, {
      ...orderOf(options),
      durationMs: options.duration,
    });
    return card(muteCard(record, await this.mutes.mutedUntil(ctx, record.userId)));
  }

  @Command(unmute)
  unmute(ctx: MemberContext, options: OptionsOf<typeof unmute>): Promise<Reply> {
    return shown(this.sanctions.unmute(ctx, orderOf(options)));
  }

  @Command(ban)
  ban(ctx: MemberContext, options: OptionsOf<typeof ban>): Promise<Reply> {
    return shown(this.sanctions.ban(ctx, { ...orderOf(options), deleteDays: options.delete_days }));
  }

  @Command(tempBan)
  tempBan(ctx: MemberContext, options: OptionsOf<typeof tempBan>): Promise<Reply> {
    const order = {
      ...orderOf(options),
      durationMs: options.duration,
      deleteDays: options.delete_days,
    };
    return shown(this.sanctions.ban(ctx, order));
  }

  @Command(softBan)
  softBan(ctx: MemberContext, options: OptionsOf<typeof softBan>): Promise<Reply> {
    return shown(this.sanctions.softBan(ctx, orderOf(options)));
  }

  @Command(unban)
  unban(ctx: MemberContext, options: OptionsOf<typeof unban>): Promise<Reply> {
    return shown(this.sanctions.unban(ctx, orderOf(options)));
  }
}
