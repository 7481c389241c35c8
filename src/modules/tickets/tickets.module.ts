import { FeatureModule, guildData, memberData } from '../../platform/index.js';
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
    }),
    guildData(TicketCategory),
    guildData(TicketOverflow),
    memberData(Transcript, { secret: ['gzipped'] }),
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
