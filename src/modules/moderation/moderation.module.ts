import { FeatureModule, guildData, memberData, stays } from '../../platform/index.js';
import { Case } from './cases/case.entity.js';
import { caseEnded, caseOpened, caseUpdated } from './cases/case.schema.js';
import { ChannelLock } from './channels/channel-lock.entity.js';
import { Note } from './members/note.entity.js';
import { moderationFeature } from './moderation.feature.js';
import { PendingAction } from './sanctions/pending-action.entity.js';
import { CaseBook } from './cases/case-book.js';
import { ChannelAccess } from './channels/channel-access.js';
import { Housekeeping } from './channels/housekeeping.js';
import { LockEditsService } from './channels/lock-edits.service.js';
import { LockKeeper } from './channels/lock-keeper.js';
import { Locks, channelLocked, channelUnlocked } from './channels/locks.js';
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
import { Records } from './members/records.js';
import { Staff } from './members/staff.js';
import { Targets } from './members/targets.js';
import { ModLog } from './mod-log.js';
import { Posts } from './posts/posts.js';
import { Actions } from './sanctions/actions.js';
import { Endings } from './sanctions/endings.js';
import { Enforcer } from './sanctions/enforcer.js';
import { Escalation } from './sanctions/escalation.js';
import { MutesService } from './sanctions/mutes.service.js';
import { OutsideBansService } from './sanctions/outside-bans.service.js';
import { ReturnsService } from './sanctions/returns.service.js';
import { Notices } from './sanctions/notices.js';
import { Sanctions } from './sanctions/sanctions.js';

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
    Actions,
    CaseBook,
    CaseCommands,
    ChannelAccess,
    ChannelCommands,
    ConfigCommands,
    Endings,
    Enforcer,
    Escalation,
    Housekeeping,
    LockEditsService,
    LockKeeper,
    Locks,
    ModLog,
    MutesService,
    Notices,
    OutsideBansService,
    PostCommands,
    Posts,
    RecordCommands,
    Records,
    ReturnsService,
    SanctionCommands,
    Sanctions,
    Staff,
    Targets,
  ],
})
export class ModerationModule {}
