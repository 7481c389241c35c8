import { FeatureModule, guildData, memberData, stays } from '../../../platform/index.js';
import { Case } from './cases/case.entities.js';
import { caseEnded, caseOpened, caseUpdated } from './cases/case.schemas.js';
import { ChannelLock } from './channels/channel-lock.entities.js';
import { Note } from './members/note.entities.js';
import { moderationFeature } from './moderation.feature.js';
import { PendingAction } from './sanctions/pending-action.entities.js';
import { CasesService } from './cases/cases.service.js';
import { ChannelAccessService } from './channels/channel-access.service.js';
import { SlowmodeAndPurgeService } from './channels/slowmode-and-purge.service.js';
import { LockEditsService } from './channels/lock-edits.service.js';
import { LockSyncService } from './channels/lock-sync.service.js';
import { LocksService, channelLocked, channelUnlocked } from './channels/locks.service.js';
import { CaseCommands } from './discord/case.commands.js';
import { ChannelCommands } from './discord/channel.commands.js';
import { ConfigCommands } from './discord/config.commands.js';
import { PostCommands } from './discord/post.commands.js';
import { RecordCommands } from './discord/record.commands.js';
import { SanctionCommands } from './discord/sanction.commands.js';
import { CasesController } from './http/cases.controller.js';
import { ChannelsController } from './http/channels.controller.js';
import { MembersController } from './http/members.controller.js';
import { SanctionsController } from './http/sanctions.controller.js';
import { MemberRecordsService } from './members/member-records.service.js';
import { StaffService } from './members/staff.service.js';
import { SanctionTargetsService } from './members/sanction-targets.service.js';
import { ModLogService } from './mod-log.service.js';
import { PostsService } from './posts/posts.service.js';
import { PendingActionsService } from './sanctions/pending-actions.service.js';
import { CaseEndingsService } from './sanctions/case-endings.service.js';
import { DiscordSanctionsService } from './sanctions/discord-sanctions.service.js';
import { EscalationService } from './sanctions/escalation.service.js';
import { MutesService } from './sanctions/mutes.service.js';
import { OutsideBansService } from './sanctions/outside-bans.service.js';
import { ReturnsService } from './sanctions/returns.service.js';
import { MemberNoticesService } from './sanctions/member-notices.service.js';
import { SanctionsService } from './sanctions/sanctions.service.js';

const NAMED = "A case or note that you wrote, or that names you, is part of the server's record.";
const keep = { because: "A server's moderation record stays, so that its rules can be enforced." };
const actor = ['actor_id', 'actor_name'];

@FeatureModule(moderationFeature, {
  entities: [Case, PendingAction, Note, ChannelLock],
  data: [
    memberData(Case, {
      aboutOthers: [...actor, 'ended_by'],
      mentions: { in: ['actor_id', 'ended_by', 'reason'], because: NAMED },
      keep,
      retention: stays(
        "The server's moderation record. Cases are numbered in order, and warnings count towards sanctions.",
      ),
    }),
    memberData(PendingAction, {
      aboutOthers: actor,
      mentions: { in: ['actor_id', 'reason'], because: NAMED },
      keep,
      retention: stays('At most one row for each member, deleted when the action ends.'),
    }),
    memberData(Note, {
      aboutOthers: ['author_id', 'text'],
      mentions: { in: ['author_id', 'text'], because: NAMED },
      keep,
      retention: stays('At most 100 for each member, until a moderator deletes them.'),
    }),
    guildData(ChannelLock, {
      retention: stays('At most one row for each channel, deleted when it is unlocked.'),
    }),
  ],
  events: [caseOpened, caseUpdated, caseEnded, channelLocked, channelUnlocked],
  controllers: [CasesController, ChannelsController, MembersController, SanctionsController],
  providers: [
    PendingActionsService,
    CasesService,
    CaseCommands,
    ChannelAccessService,
    ChannelCommands,
    ConfigCommands,
    CaseEndingsService,
    DiscordSanctionsService,
    EscalationService,
    SlowmodeAndPurgeService,
    LockEditsService,
    LockSyncService,
    LocksService,
    ModLogService,
    MutesService,
    MemberNoticesService,
    OutsideBansService,
    PostCommands,
    PostsService,
    RecordCommands,
    MemberRecordsService,
    ReturnsService,
    SanctionCommands,
    SanctionsService,
    StaffService,
    SanctionTargetsService,
  ],
})
export class ModerationModule {}
