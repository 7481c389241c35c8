import { Injectable } from '@nestjs/common';
import {
  type ArgsOf,
  Command,
  Component,
  defineCommand,
  definePager,
  type FieldsOf,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
  Submitted,
  success,
  type Suggestion,
  Suggests,
} from '../../../../platform/index.js';
import { AttendanceService } from '../attendance.service.js';
import { TicketCategoriesService } from '../ticket-categories.service.js';
import { TicketClosingService } from '../closing/ticket-closing.service.js';
import { TicketOpeningService } from '../ticket-opening.service.js';
import { TicketsService } from '../tickets.service.js';
import { TicketCategory } from '../tickets.entities.js';
import { noCategories } from '../tickets.errors.js';
import { MAX_CLOSE_REASON } from '../http/tickets.schemas.js';
import { TranscriptsService } from '../transcripts/transcripts.service.js';
import { firstOpenButton, openButton, topicForm } from './ticket.definitions.js';
import { openedReceipt, supportPanelView, ticketList } from './ticket.views.js';

const newTicket = defineCommand({
  name: 'newticket',
  description: 'Open a private channel with the support staff',
  access: 'member',
  options: { category: option.text('What it is about', 50).optional() },
});
const myTickets = defineCommand({
  name: 'mytickets',
  description: 'See the tickets that you have opened',
  access: 'member',
});
const closeTicket = defineCommand({
  name: 'closeticket',
  description: 'Close this ticket',
  access: 'member',
  options: { reason: option.text('Why', MAX_CLOSE_REASON).optional() },
});
const transcript = defineCommand({
  name: 'transcript',
  description: 'Post a transcript of this ticket so far',
  access: 'member',
});

const ownPages = definePager({ name: 'mytickets', access: 'member', args: {} });

@Injectable()
export class MemberCommands {
  constructor(
    private readonly tickets: TicketsService,
    private readonly categories: TicketCategoriesService,
    private readonly openings: TicketOpeningService,
    private readonly attendance: AttendanceService,
    private readonly closings: TicketClosingService,
    private readonly transcripts: TranscriptsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(newTicket)
  async newTicket(ctx: MemberContext, { category }: OptionsOf<typeof newTicket>): Promise<Reply> {
    await this.attendance.noticeCaller(ctx);
    if (category) return this.begin(ctx, await this.categories.find(ctx, category));
    const [only, ...others] = await this.categories.active(ctx);
    if (!only)
      throw noCategories('This server takes no tickets yet. An admin can run /supportsetup.');
    return others.length === 0 ? this.begin(ctx, only) : supportPanelView([only, ...others]);
  }

  @Suggests(newTicket, 'category')
  suggest(ctx: MemberContext, typed: string): Promise<Suggestion[]> {
    return this.categories.suggest(ctx, typed);
  }

  @Component(openButton)
  async pressOpen(ctx: MemberContext, { categoryId }: ArgsOf<typeof openButton>): Promise<Reply> {
    await this.attendance.noticeCaller(ctx);
    return this.begin(ctx, await this.categories.find(ctx, categoryId));
  }

  @Component(firstOpenButton)
  async pressFirstOpen(ctx: MemberContext): Promise<Reply> {
    if (await this.categories.areUnused(ctx)) await this.categories.ensureOne(ctx);
    return this.newTicket(ctx, { category: undefined });
  }

  @Submitted(topicForm)
  async withTopic(
    ctx: MemberContext,
    { categoryId }: ArgsOf<typeof topicForm>,
    { topic }: FieldsOf<typeof topicForm>,
  ): Promise<Reply> {
    return openedReceipt(await this.openings.open(ctx, { userId: ctx.userId, categoryId, topic }));
  }

  @Command(myTickets)
  async myTickets(ctx: MemberContext): Promise<Reply> {
    await this.attendance.noticeCaller(ctx);
    return this.paginator.open(ctx, ownPages, {});
  }

  @Pages(ownPages)
  async page(ctx: MemberContext, _: object, slice: PageSlice): Promise<PageView> {
    const filter = { userId: ctx.userId };
    return {
      total: await this.tickets.count(ctx, filter),
      message: ticketList('Your tickets', await this.tickets.list(ctx, filter, slice)),
    };
  }

  @Command(closeTicket)
  async close(ctx: MemberContext, { reason }: OptionsOf<typeof closeTicket>): Promise<Reply> {
    const { number } = await this.closings.close(ctx, await this.tickets.here(ctx), reason ?? null);
    return success(`Ticket #${number} is closed`);
  }

  @Command(transcript)
  async transcript(ctx: MemberContext): Promise<Reply> {
    await this.transcripts.request(ctx, await this.tickets.here(ctx));
    return success('Making the transcript', 'It is posted here in a moment.');
  }

  private async begin(ctx: MemberContext, category: TicketCategory): Promise<Reply> {
    const categoryId = category.id;
    if (!category.requiresTopic)
      return openedReceipt(
        await this.openings.open(ctx, { userId: ctx.userId, categoryId, topic: null }),
      );
    await this.openings.assertRoom(ctx, ctx.userId, category);
    return topicForm.open({ categoryId });
  }
}
