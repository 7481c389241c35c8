import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  card,
  Command,
  defineCommand,
  definePager,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
} from '../../../../platform/index.js';
import type { CaseType } from '../cases/case.entities.js';
import { CasesService, type CaseFilter } from '../cases/cases.service.js';
import { caseCard, caseList, withdrawalCard } from '../cases/case.views.js';
import { MAX_REASON } from '../limits.js';
import { MemberRecordsService } from '../members/member-records.service.js';
import { CaseEndingsService } from '../sanctions/case-endings.service.js';
import { forAdmins, forModerators } from './shared-options.js';

const caseId = option.integer("The case's number", { min: 1, max: 1_000_000_000 });

const warnings = defineCommand({
  name: 'moderation warnings',
  description: "See a member's active warnings",
  ...forModerators,
  options: { user: option.user('The member') },
});
const view = defineCommand({
  name: 'moderation case view',
  description: 'See one case',
  ...forModerators,
  options: { case_id: caseId },
});
const reword = defineCommand({
  name: 'moderation case reason',
  description: "Change a case's reason",
  ...forModerators,
  options: { case_id: caseId, new_reason: option.text('The reason', MAX_REASON) },
});
const log = defineCommand({
  name: 'moderation case log',
  description: 'List cases, newest first',
  ...forModerators,
  aliases: ['modlog', 'history'],
  options: { user: option.user("Only this person's").optional() },
});
const withdraw = defineCommand({
  name: 'moderation case withdraw',
  description: 'Withdraw active cases, and lift their bans and mutes',
  ...forAdmins,
  options: {
    case_type: option.choice('Which cases', {
      bans: 'Active Bans',
      temp_bans: 'Active Temp Bans',
      warnings: 'Active Warnings',
      mutes: 'Active Mutes',
      kicks: 'Kicks',
      all: 'All Active Cases',
    }),
    user: option.user("Only this person's. An id works too").optional(),
    case_id: caseId.optional(),
  },
});

const TYPES_OF: Record<OptionsOf<typeof withdraw>['case_type'], CaseType[] | undefined> = {
  bans: ['ban'],
  temp_bans: ['temp_ban'],
  warnings: ['warn'],
  mutes: ['mute'],
  kicks: ['kick', 'soft_ban'],
  all: undefined,
};

const casePages = definePager({
  name: 'cases',
  access: 'moderator',
  args: { which: arg.oneOf('all', 'warn'), userId: arg.text },
});

@Injectable()
export class CaseCommands {
  constructor(
    private readonly cases: CasesService,
    private readonly records: MemberRecordsService,
    private readonly endings: CaseEndingsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(warnings)
  warnings(ctx: MemberContext, { user }: OptionsOf<typeof warnings>): Promise<Reply> {
    return this.paginator.open(ctx, casePages, { which: 'warn', userId: user.userId });
  }

  @Command(log)
  log(ctx: MemberContext, { user }: OptionsOf<typeof log>): Promise<Reply> {
    return this.paginator.open(ctx, casePages, { which: 'all', userId: user?.userId ?? '' });
  }

  @Pages(casePages)
  async page(
    ctx: MemberContext,
    { which, userId }: ArgsOf<typeof casePages>,
    slice: PageSlice,
  ): Promise<PageView> {
    const filter: CaseFilter =
      which === 'warn' ? { userId, types: ['warn'], status: 'active' } : { userId };
    const total = await this.cases.count(ctx, filter);
    const title = `${which === 'warn' ? 'Active warnings' : 'Cases'}: ${total}`;
    return { total, message: card(caseList(title, await this.cases.list(ctx, filter, slice))) };
  }

  @Command(view)
  async view(ctx: MemberContext, options: OptionsOf<typeof view>): Promise<Reply> {
    return card(caseCard(await this.cases.get(ctx, String(options.case_id))));
  }

  @Command(reword)
  async reword(ctx: MemberContext, options: OptionsOf<typeof reword>): Promise<Reply> {
    return card(
      caseCard(await this.records.setReason(ctx, String(options.case_id), options.new_reason)),
    );
  }

  @Command(withdraw)
  async withdraw(ctx: MemberContext, options: OptionsOf<typeof withdraw>): Promise<Reply> {
    const filter = {
      id: options.case_id?.toString(),
      userId: options.user?.userId,
      types: TYPES_OF[options.case_type],
    };
    return card(withdrawalCard(await this.endings.withdrawAll(ctx, filter)));
  }
}
