import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  arg,
  type ArgsOf,
  button,
  card,
  Command,
  Component,
  defineCommand,
  defineComponent,
  GUILD_LIMITS,
  type MemberContext,
  type Message,
  option,
  type OptionsOf,
  plural,
  quote,
  type Reply,
  row,
  SettingsService,
  success,
  timeTag,
  update,
  withChanges,
} from '../../../platform/index.js';
import { pointsLabel } from '../purchases/index.js';
import { resetsFeature, RESET_MONTHS } from './resets.feature.js';
import { AutoResetsService, type ResetSchedule } from './auto-resets.service.js';
import type { Reset } from './resets.entities.js';
import { MAX_RESET_REASON, ResetsService } from './resets.service.js';

const reset = defineCommand({
  name: 'economy reset',
  limit: GUILD_LIMITS.bulkChanges,
  description: "Empty every member's wallet",
  access: 'admin',
  aliases: ['removeallpoints'],
  options: {
    confirm: option.parsed('Type yes to go ahead', z.literal('yes', 'must be exactly "yes"')),
    reason: option.text('Why, for their histories', MAX_RESET_REASON).optional(),
  },
});
const autoreset = defineCommand({
  name: 'economy autoreset',
  description: 'See or change when the wallets are emptied automatically',
  access: 'admin',
  aliases: ['setpointsreset', 'getpointsreset'],
  options: {
    enabled: option.boolean('Whether it happens').optional(),
    interval: option.integer('Months between resets', RESET_MONTHS).optional(),
  },
});
const undo = defineComponent({ name: 'reset.undo', access: 'admin', args: { resetId: arg.id } });

function takings({ total, walletCount }: Reset): string {
  return `**${pointsLabel(total)}** from ${plural(walletCount, 'wallet')}`;
}

function scheduleView({ intervalMonths, lastAt, nextAt }: ResetSchedule): Message {
  return card({
    title: `The automatic reset is ${nextAt ? 'on' : 'off'}`,
    fields: [
      { name: 'Interval', value: plural(intervalMonths, 'month'), inline: true },
      { name: 'Last reset', value: lastAt ? timeTag(lastAt, 'f') : 'Never', inline: true },
      { name: 'Next reset', value: nextAt ? timeTag(nextAt, 'f') : 'None', inline: true },
    ],
  });
}

@Injectable()
export class ResetsCommands {
  constructor(
    private readonly resets: ResetsService,
    private readonly autoResets: AutoResetsService,
    private readonly settings: SettingsService,
  ) {}

  @Command(reset)
  async reset(ctx: MemberContext, { reason }: OptionsOf<typeof reset>): Promise<Reply> {
    const done = await this.resets.reset(ctx, reason);
    if (!done.postingId) return success('Nothing to reset', 'Every wallet was empty already.');
    return card(
      {
        tone: 'success',
        title: 'Points reset',
        description: `Took ${takings(done)}.${quote(reason)}`,
      },
      row(button(undo.id({ resetId: done.id }), 'Undo')),
    );
  }

  @Component(undo)
  async undo(ctx: MemberContext, { resetId }: ArgsOf<typeof undo>): Promise<Reply> {
    const undone = await this.resets.reverse(ctx, resetId);
    return update(success('Reset undone', `Gave back ${takings(undone)}.`));
  }

  @Command(autoreset)
  async autoreset(
    ctx: MemberContext,
    { enabled, interval }: OptionsOf<typeof autoreset>,
  ): Promise<Reply> {
    const patch = withChanges({}, { auto_reset: enabled, reset_interval_months: interval });
    if (Object.keys(patch).length > 0) await this.settings.update(ctx, resetsFeature, patch);
    return scheduleView(await this.autoResets.schedule(ctx));
  }
}
