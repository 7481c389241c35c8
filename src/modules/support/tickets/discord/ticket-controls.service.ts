import { Injectable } from '@nestjs/common';
import {
  type ArgsOf,
  Component,
  Draws,
  type FieldsOf,
  type GuildContext,
  type MemberContext,
  type Message,
  type Reply,
  Submitted,
  success,
  update,
} from '../../../../platform/index.js';
import { TicketCategoriesService } from '../ticket-categories.service.js';
import { assertOpener, TicketClosingService } from '../closing/ticket-closing.service.js';
import { StaffActionsService } from '../staff-actions.service.js';
import { TicketsService } from '../tickets.service.js';
import { ticketHeader } from '../ticket-jobs.js';
import {
  claimButton,
  closeButton,
  closeForm,
  releaseButton,
  remarksButton,
  remarksForm,
  starButton,
} from './ticket.definitions.js';
import { headerView, thanksView } from './ticket.views.js';

type OnTicket = ArgsOf<typeof claimButton>;

/** The messages inside a ticket, and their buttons. */
@Injectable()
export class TicketControlsService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly categories: TicketCategoriesService,
    private readonly staffActions: StaffActionsService,
    private readonly closings: TicketClosingService,
  ) {}

  @Draws(ticketHeader)
  async header(ctx: GuildContext, ticketId: string): Promise<Message> {
    const ticket = await this.tickets.get(ctx, ticketId);
    const category = await this.categories.get(ctx, ticket.categoryId);
    return headerView(ticket, category, await this.tickets.staffRoleIds(ctx, category.id));
  }

  @Component(claimButton)
  async claim(ctx: MemberContext, { ticketId }: OnTicket): Promise<Reply> {
    await this.staffActions.claim(ctx, ticketId);
    return success('The ticket is yours');
  }

  @Component(releaseButton)
  async release(ctx: MemberContext, { ticketId }: OnTicket): Promise<Reply> {
    await this.staffActions.release(ctx, ticketId);
    return success('Released');
  }

  @Component(closeButton)
  async askReason(ctx: MemberContext, args: OnTicket): Promise<Reply> {
    await this.closings.assertMayClose(ctx, await this.tickets.get(ctx, args.ticketId));
    return closeForm.open(args);
  }

  @Submitted(closeForm)
  async close(
    ctx: MemberContext,
    { ticketId }: OnTicket,
    { reason }: FieldsOf<typeof closeForm>,
  ): Promise<Reply> {
    const { number } = await this.closings.close(ctx, ticketId, reason ?? null);
    return success(`Ticket #${number} is closed`);
  }

  @Component(starButton)
  async rate(ctx: MemberContext, { ticketId, stars }: ArgsOf<typeof starButton>): Promise<Reply> {
    return update(thanksView(await this.closings.rate(ctx, ticketId, stars)));
  }

  @Component(remarksButton)
  async askRemarks(ctx: MemberContext, args: OnTicket): Promise<Reply> {
    assertOpener(ctx, await this.tickets.get(ctx, args.ticketId));
    return remarksForm.open(args);
  }

  @Submitted(remarksForm)
  async remark(
    ctx: MemberContext,
    { ticketId }: OnTicket,
    { remarks }: FieldsOf<typeof remarksForm>,
  ): Promise<Reply> {
    return update(thanksView(await this.closings.remark(ctx, ticketId, remarks)));
  }
}
