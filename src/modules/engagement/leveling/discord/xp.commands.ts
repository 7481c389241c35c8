import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Command,
  Component,
  ConfirmationsService,
  Confirmed,
  defineCommand,
  defineComponent,
  defineConfirmation,
  GUILD_LIMITS,
  type MemberContext,
  type Message,
  option,
  type OptionsOf,
  type PickedUser,
  plural,
  type Reply,
  success,
  update,
} from '../../../../platform/index.js';
import { personOf } from '../../../core/guilds/index.js';
import { MAX_XP, TOP_LEVEL } from '../curves.js';
import { LevelSyncService } from '../level-sync.service.js';
import { UnearnedRolesService } from '../unearned-roles.service.js';
import { XpAdminService, type XpChange } from '../xp-admin.service.js';
import { changeReceipt, syncMessage, unearnedQuestion } from './leveling.views.js';

const access = 'admin';
const user = option.user('The member');
const amount = (min: number) => option.integer('How much XP', { min, max: MAX_XP });

const add = defineCommand({
  name: 'xp add',
  description: 'Give a member XP',
  access,
  aliases: ['addxp'],
  options: { user, amount: amount(1) },
});
const remove = defineCommand({
  name: 'xp remove',
  description: 'Take XP from a member',
  access,
  aliases: ['subxp'],
  options: { user, amount: amount(1) },
});
const set = defineCommand({
  name: 'xp set',
  description: "Set a member's XP",
  access,
  aliases: ['setxp'],
  options: { user, amount: amount(0) },
});
const setLevel = defineCommand({
  name: 'xp setlevel',
  description: 'Put a member at the start of a level',
  access,
  options: { user, level: option.integer('The level', { min: 0, max: TOP_LEVEL }) },
});
const reset = defineCommand({
  name: 'xp reset',
  description: "Reset a member's XP, or everyone's",
  access,
  options: { user: option.user('Leave it out to reset everyone').optional() },
});
const prune = defineCommand({
  name: 'xp prune',
  description: 'Clear the XP of members who have left',
  access,
});
const sync = defineCommand({
  name: 'xp sync',
  limit: GUILD_LIMITS.bulkChanges,
  description: "Bring everyone's level roles in line with their XP",
  access,
});

const refreshSync = defineComponent({ name: 'xp.sync', access, args: {} });
const takeUnearned = defineConfirmation({
  name: 'xp.take_unearned',
  limit: GUILD_LIMITS.bulkChanges,
  access,
  label: 'Take these roles',
  payload: z.string(),
});
const resetAll = defineConfirmation({
  name: 'xp.reset',
  limit: GUILD_LIMITS.bulkChanges,
  access,
  label: 'Reset everyone',
  payload: z.null(),
});
const pruneAll = defineConfirmation({
  name: 'xp.prune',
  limit: GUILD_LIMITS.bulkChanges,
  access,
  label: 'Clear their XP',
  payload: z.null(),
});

@Injectable()
export class XpCommands {
  constructor(
    private readonly admin: XpAdminService,
    private readonly syncs: LevelSyncService,
    private readonly unearned: UnearnedRolesService,
    private readonly confirmations: ConfirmationsService,
  ) {}

  @Command(add)
  add(ctx: MemberContext, options: OptionsOf<typeof add>): Promise<Reply> {
    return this.change(ctx, options.user, { add: options.amount });
  }

  @Command(remove)
  remove(ctx: MemberContext, options: OptionsOf<typeof remove>): Promise<Reply> {
    return this.change(ctx, options.user, { add: -options.amount });
  }

  @Command(set)
  set(ctx: MemberContext, options: OptionsOf<typeof set>): Promise<Reply> {
    return this.change(ctx, options.user, { set: options.amount });
  }

  @Command(setLevel)
  setLevel(ctx: MemberContext, options: OptionsOf<typeof setLevel>): Promise<Reply> {
    return this.change(ctx, options.user, { level: options.level });
  }

  @Command(reset)
  reset(ctx: MemberContext, options: OptionsOf<typeof reset>): Promise<Reply> {
    if (options.user) return this.change(ctx, options.user, { set: 0 });
    return this.confirmations.ask(ctx, resetAll, null, {
      title: "Reset everyone's XP?",
      description: 'Level roles are taken back. `/xp export` saves a copy first.',
    });
  }

  @Confirmed(resetAll)
  async resetEveryone(tx: MemberContext): Promise<Message> {
    return success(
      'XP reset',
      `${plural(await this.admin.resetEveryone(tx), 'member')} went back to zero.`,
    );
  }

  @Command(prune)
  prune(ctx: MemberContext): Promise<Reply> {
    return this.confirmations.ask(ctx, pruneAll, null, {
      title: 'Clear the XP of everyone who left?',
      description: 'If they come back, they start from zero.',
    });
  }

  @Confirmed(pruneAll)
  async pruneAll(tx: MemberContext): Promise<Message> {
    return success(
      'Pruned',
      `The XP of ${plural(await this.admin.prune(tx), 'member')} was cleared.`,
    );
  }

  @Command(sync)
  async sync(ctx: MemberContext): Promise<Reply> {
    await this.syncs.start(ctx);
    return this.syncReport(ctx);
  }

  @Confirmed(takeUnearned)
  async takeUnearned(tx: MemberContext, confirmation: string): Promise<Message> {
    await this.unearned.take(tx, confirmation);
    return syncMessage(await this.syncs.progress(tx), refreshSync.id({}));
  }

  @Component(refreshSync)
  async refresh(ctx: MemberContext): Promise<Reply> {
    return update(await this.syncReport(ctx));
  }

  /** The progress, and below it the offer to take the roles that a sync leaves alone. */
  private async syncReport(ctx: MemberContext): Promise<Message> {
    const progress = syncMessage(await this.syncs.progress(ctx), refreshSync.id({}));
    const preview = await this.unearned.preview(ctx);
    if (preview.members === 0) return progress;

    const question = unearnedQuestion(preview);
    const offer = await this.confirmations.ask(ctx, takeUnearned, preview.confirmation, question);
    return {
      embeds: [progress, offer].flatMap(({ embeds = [] }) => embeds),
      components: [progress, offer].flatMap(({ components = [] }) => components),
    };
  }

  private async change(ctx: MemberContext, member: PickedUser, change: XpChange): Promise<Reply> {
    return changeReceipt(await this.admin.change(ctx, personOf(member), change));
  }
}
