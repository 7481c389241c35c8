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
import { Categories } from './categories.js';
import { History } from './channels/history.js';
import { TicketRooms } from './channels/rooms.js';
import { TicketChannels } from './channels/ticket-channels.js';
import { Closings } from './closing/closings.js';
import { Inactivity } from './closing/inactivity.js';
import { Teardown } from './closing/teardown.js';
import { CategoryCommands } from './discord/category.commands.js';
import { MemberCommands } from './discord/member.commands.js';
import { SetupCommand } from './discord/setup.command.js';
import { StaffCommands } from './discord/staff.commands.js';
import { TicketControls } from './discord/ticket.controls.js';
import { Handling } from './handling.js';
import { CategoriesController } from './http/categories.controller.js';
import { TicketWorkController } from './http/ticket-work.controller.js';
import { TicketsController } from './http/tickets.controller.js';
import { Openings } from './openings.js';
import { TicketBook } from './ticket-book.js';
import { Ticket, TicketCategory, TicketOverflow, Transcript } from './tickets.entities.js';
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
  entities: [Ticket, TicketCategory, TicketOverflow, Transcript],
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
    Categories,
    CategoryCommands,
    Closings,
    Handling,
    History,
    Inactivity,
    MemberCommands,
    Openings,
    SetupCommand,
    StaffCommands,
    StaffErasure,
    TicketBook,
    TicketChannels,
    TicketControls,
    TicketRooms,
    Transcripts,
    TranscriptWriter,
    Teardown,
  ],
})
export class TicketsModule {}
