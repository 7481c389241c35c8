import { sql } from 'kysely';
import {
  DAY,
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
  stays,
} from '../../platform/index.js';
import { EconomyModule } from '../economy/index.js';
import { AttendanceService } from './attendance.service.js';
import { Categories } from './categories.js';
import { TicketAccessService } from './channels/access.service.js';
import { History } from './channels/history.js';
import { TicketRooms } from './channels/rooms.js';
import { TicketChannels } from './channels/ticket-channels.js';
import { Closings } from './closing/closings.js';
import { Inactivity } from './closing/inactivity.js';
import { Teardown } from './closing/teardown.js';
import { TurnService } from './closing/turn.service.js';
import { CategoryCommands } from './discord/category.commands.js';
import { MemberCommands } from './discord/member.commands.js';
import { SetupCommand } from './discord/setup.command.js';
import { StaffCommands } from './discord/staff.commands.js';
import { TicketControls } from './discord/ticket.controls.js';
import { Handling } from './handling.js';
import { CategoriesController } from './http/categories.controller.js';
import { TicketWorkController } from './http/ticket-work.controller.js';
import { TicketsController } from './http/tickets.controller.js';
import { MembershipService } from './membership.service.js';
import { IS_OVER, OPENING_WINDOW_MS, OpeningLimitsService } from './opening-limits.service.js';
import { Openings } from './openings.js';
import { StaffNoticesService } from './staff-notices.service.js';
import { TicketBook } from './ticket-book.js';
import { TicketVisibilityService } from './ticket-visibility.service.js';
import {
  Ticket,
  TicketCategory,
  TicketOpening,
  TicketOverflow,
  Transcript,
} from './tickets.entities.js';
import { ticketsFeature } from './tickets.feature.js';
import {
  ticketClosed,
  ticketOpened,
  ticketRated,
  ticketUpdated,
  transcriptStored,
} from './tickets.schemas.js';
import { Transcripts } from './transcripts/transcripts.js';
import { TranscriptWriter } from './transcripts/writer.js';
import { StaffErasure } from './staff-erasure.js';

@FeatureModule(ticketsFeature, {
  imports: [EconomyModule],
  entities: [Ticket, TicketCategory, TicketOpening, TicketOverflow, Transcript],
  data: [
    memberData(Ticket, {
      aboutOthers: ['claimed_by', 'closed_by', 'member_ids'],
      blank: { user_id: null, topic: null, close_reason: null, remarks: null },
      retention: [
        deletedAfter(731 * DAY, {
          what: 'Closed tickets, from the deletion of their channel',
          from: 'channel_deleted_at',
          only: `status = 'closed' and number < (
 select max(number) from tickets latest where latest.guild_id = tickets.guild_id)`,
        }),
        stays(
          'A ticket stays while it has a channel. So does the latest, which the next number follows.',
        ),
      ],
    }),
    memberData(TicketOpening, {
      keep: {
        because:
          'That you opened a ticket stays for a day, and while it is open, so that the limits on tickets hold.',
      },
      retention: deletedAfter(OPENING_WINDOW_MS, {
        what: 'The count of a closed ticket toward the limits, from its opening',
        from: 'opened_at',
        only: IS_OVER,
      }),
    }),
    guildData(TicketCategory, {
      retention: [
        deletedAfter(731 * DAY, {
          what: 'Removed ticket categories that no ticket names, from the removal',
          from: 'archived_at',
          only: `not exists (
 select from tickets where guild_id = ticket_categories.guild_id and category_id = ticket_categories.id)`,
        }),
        stays('At most 25 in use for each server.'),
      ],
    }),
    guildData(TicketOverflow, {
      retention: [
        deletedAfter(30 * DAY, {
          what: 'Extra Discord categories for tickets, from their deletion',
          from: (cutoff) => sql`exists (
 select from channels
 where guild_id = ticket_overflows.guild_id and id = channel_id and deleted_at < ${cutoff})`,
        }),
      ],
    }),
    memberData(Transcript, {
      secret: ['gzipped'],
      retention: deletedAfter(400 * DAY, { what: 'Ticket transcripts', from: 'created_at' }),
    }),
  ],
  events: [ticketOpened, ticketUpdated, ticketClosed, ticketRated, transcriptStored],
  controllers: [CategoriesController, TicketsController, TicketWorkController],
  providers: [
    AttendanceService,
    Categories,
    CategoryCommands,
    Closings,
    Handling,
    History,
    Inactivity,
    MemberCommands,
    MembershipService,
    OpeningLimitsService,
    Openings,
    SetupCommand,
    StaffCommands,
    StaffErasure,
    StaffNoticesService,
    TicketAccessService,
    TicketBook,
    TicketChannels,
    TicketControls,
    TicketRooms,
    TicketVisibilityService,
    Transcripts,
    TranscriptWriter,
    Teardown,
    TurnService,
  ],
})
export class TicketsModule {}
