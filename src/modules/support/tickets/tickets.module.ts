import { sql } from 'kysely';
import {
  DAY,
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
  stays,
} from '../../../platform/index.js';
import { CHANNELS } from '../../core/guilds/index.js';
import { AttendanceService } from './attendance.service.js';
import { TicketCategoriesService } from './ticket-categories.service.js';
import { TicketAccessService } from './channels/ticket-access.service.js';
import { MessageHistoryService } from './channels/message-history.service.js';
import { ChannelCreationService } from './channels/channel-creation.service.js';
import { ChannelSyncService } from './channels/channel-sync.service.js';
import { TicketClosingService } from './closing/ticket-closing.service.js';
import { InactivityService } from './closing/inactivity.service.js';
import { ChannelDeletionService } from './closing/channel-deletion.service.js';
import { TurnService } from './closing/turn.service.js';
import { CategoryCommands } from './discord/category.commands.js';
import { MemberCommands } from './discord/member.commands.js';
import { SupportSetupCommands } from './discord/support-setup.commands.js';
import { StaffCommands } from './discord/staff.commands.js';
import { TicketControlsService } from './discord/ticket-controls.service.js';
import { StaffActionsService } from './staff-actions.service.js';
import { CategoriesController } from './http/categories.controller.js';
import { TicketWorkController } from './http/ticket-work.controller.js';
import { TicketsController } from './http/tickets.controller.js';
import { MembershipService } from './membership.service.js';
import { IS_OVER, OPENING_WINDOW_MS, OpeningLimitsService } from './opening-limits.service.js';
import { TicketOpeningService } from './ticket-opening.service.js';
import { StaffNoticesService } from './staff-notices.service.js';
import { TicketsService } from './tickets.service.js';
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
} from './http/tickets.schemas.js';
import { TranscriptsService } from './transcripts/transcripts.service.js';
import { TranscriptWriterService } from './transcripts/transcript-writer.service.js';
import { StaffErasureService } from './staff-erasure.service.js';

@FeatureModule(ticketsFeature, {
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
 select from ${CHANNELS} channels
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
    TicketCategoriesService,
    CategoryCommands,
    TicketClosingService,
    StaffActionsService,
    MessageHistoryService,
    InactivityService,
    MemberCommands,
    MembershipService,
    OpeningLimitsService,
    TicketOpeningService,
    SupportSetupCommands,
    StaffCommands,
    StaffErasureService,
    StaffNoticesService,
    TicketAccessService,
    TicketsService,
    ChannelSyncService,
    TicketControlsService,
    ChannelCreationService,
    TicketVisibilityService,
    TranscriptsService,
    TranscriptWriterService,
    ChannelDeletionService,
    TurnService,
  ],
})
export class TicketsModule {}
