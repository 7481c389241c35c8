import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  Command,
  defineCommand,
  definePager,
  escapeText,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
  success,
  type Suggestion,
  Suggests,
  userMention,
} from '../../../../platform/index.js';
import { memberOf } from '../../../core/guilds/index.js';
import { TicketCategoriesService } from '../ticket-categories.service.js';
import { StaffActionsService } from '../staff-actions.service.js';
import { TicketsService } from '../tickets.service.js';
import { channelName } from '../http/tickets.schemas.js';
import { PRIORITY_LABELS, statsView, ticketList } from './ticket.views.js';

// The staff are known by the roles of the module and its categories, which the services check.
const access = 'member';

const addMember = defineCommand({
  name: 'addmember',
  description: 'Staff: let someone into this ticket',
  access,
  options: { member: option.user('Who') },
});
const removeMember = defineCommand({
  name: 'removemember',
  description: 'Staff: take someone out of this ticket',
  access,
  options: { member: option.user('Who') },
});
const setPriority = defineCommand({
  name: 'setpriority',
  description: 'Staff: say how pressing this ticket is',
  access,
  options: { level: option.choice('The priority', PRIORITY_LABELS) },
});
const transfer = defineCommand({
  name: 'transferticket',
  description: "Staff: hand this ticket to another category's staff",
  access,
  options: { category: option.text('The new category', 50) },
});
const rename = defineCommand({
  name: 'rename',
  description: "Staff: rename this ticket's channel",
  access,
  options: { name: option.parsed('The new name', channelName) },
});
const list = defineCommand({
  name: 'tickets list',
  description: 'Staff: list tickets, newest first',
  access,
  options: {
    status: option.choice('Only these', { open: 'Open', closed: 'Closed' }).optional(),
    member: option.user('Only those that this member opened').optional(),
  },
});
const stats = defineCommand({
  name: 'tickets stats',
  description: 'Staff: see counts and the average rating',
  access,
});

const ticketPages = definePager({
  name: 'tickets',
  access,
  args: { status: arg.oneOf('open', 'closed', 'all'), userId: arg.text },
});

@Injectable()
export class StaffCommands {
  constructor(
    private readonly tickets: TicketsService,
    private readonly categories: TicketCategoriesService,
    private readonly staffActions: StaffActionsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(addMember)
  async addMember(ctx: MemberContext, { member }: OptionsOf<typeof addMember>): Promise<Reply> {
    await this.staffActions.addMember(ctx, await this.tickets.here(ctx), memberOf(member));
    return success('Added', `${userMention(member.userId)} can see this ticket.`);
  }

  @Command(removeMember)
  async removeMember(
    ctx: MemberContext,
    { member }: OptionsOf<typeof removeMember>,
  ): Promise<Reply> {
    await this.staffActions.removeMember(ctx, await this.tickets.here(ctx), member.userId);
    return success('Removed', `${userMention(member.userId)} is out of this ticket.`);
  }

  @Command(setPriority)
  async setPriority(ctx: MemberContext, { level }: OptionsOf<typeof setPriority>): Promise<Reply> {
    await this.staffActions.update(ctx, await this.tickets.here(ctx), { priority: level });
    return success(`Priority: ${PRIORITY_LABELS[level]}`);
  }

  @Command(transfer)
  async transfer(ctx: MemberContext, { category }: OptionsOf<typeof transfer>): Promise<Reply> {
    const { categoryId } = await this.staffActions.update(ctx, await this.tickets.here(ctx), {
      category,
    });
    return success(
      `This ticket is now in ${escapeText((await this.categories.get(ctx, categoryId)).name)}`,
    );
  }

  @Suggests(transfer, 'category')
  suggest(ctx: MemberContext, typed: string): Promise<Suggestion[]> {
    return this.categories.suggest(ctx, typed);
  }

  @Command(rename)
  async rename(ctx: MemberContext, { name }: OptionsOf<typeof rename>): Promise<Reply> {
    await this.staffActions.update(ctx, await this.tickets.here(ctx), { name });
    return success(
      `Renaming to ${escapeText(name)}`,
      'Discord allows two renames in ten minutes. A third waits its turn.',
    );
  }

  @Command(list)
  list(ctx: MemberContext, { status, member }: OptionsOf<typeof list>): Promise<Reply> {
    return this.paginator.open(ctx, ticketPages, {
      status: status ?? 'all',
      userId: member?.userId ?? '',
    });
  }

  @Pages(ticketPages)
  async page(
    ctx: MemberContext,
    { status, userId }: ArgsOf<typeof ticketPages>,
    slice: PageSlice,
  ): Promise<PageView> {
    const filter = {
      status: status === 'all' ? undefined : status,
      userId,
      ...(await this.tickets.reachOf(ctx)),
    };
    return {
      total: await this.tickets.count(ctx, filter),
      message: ticketList('Tickets', await this.tickets.list(ctx, filter, slice)),
    };
  }

  @Command(stats)
  async stats(ctx: MemberContext): Promise<Reply> {
    return statsView(await this.tickets.stats(ctx, await this.tickets.reachOf(ctx)));
  }
}
