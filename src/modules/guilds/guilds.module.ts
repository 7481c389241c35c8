import { Global } from '@nestjs/common';
import {
  DAY,
  defineFeature,
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
  ONE_PER_GUILD,
  stays,
} from '../../platform/index.js';
import { AdminCheckService } from './admin-check.service.js';
import { AllGuildsController } from './all-guilds.controller.js';
import { Directory } from './directory.js';
import { GuildsController } from './guilds.controller.js';
import {
  Channel,
  DeletedRole,
  Guild,
  Member,
  Role,
  RoleGrant,
  VoiceState,
} from './guilds.entities.js';
import { Intake } from './intake/intake.js';
import { MemberErasure } from './member-erasure.js';
import { MemberAnswers } from './member-lists/answers.js';
import { ListRequests } from './member-lists/list-requests.js';
import { MemberChecks } from './member-lists/member-checks.js';
import { MemberRequestQueue } from './member-lists/request-queue.js';
import { MemberChunk, StoredMemberRequest } from './member-lists/requests.entities.js';
import { MemberSync } from './member-sync.js';
import { PingCommand } from './ping.command.js';
import { RoleGrants } from './role-grants.js';
import { roleData } from './roles/role-data.js';
import { RoleReconciler } from './roles/role-reconciler.service.js';
import { RoleReview } from './roles/role-review.service.js';
import { RoleState } from './roles/role-state.entity.js';
import { SettingsCheck } from './settings-check.js';
import { Reach } from './reach.service.js';
import {
  channelRetention,
  memberChunkRetention,
  memberRequestRetention,
  memberRetention,
} from './guilds.retention.js';
import { KeyMakersService } from './key-makers.service.js';
import { RankService } from './rank.service.js';
import { VisibilityService } from './visibility.service.js';

const guildsFeature = defineFeature({
  id: 'guilds',
  title: 'Server',
  description: 'The server, with its members, channels and roles.',
  tier: 'none',
});

const MIRRORED = "The bot's copy of the server's owner and channels names you while Discord does.";
const ASKED = 'A question to Discord about who is a member stays for about a day.';
const mirror = { neededWhileInstalled: true };

@Global()
@FeatureModule(guildsFeature, {
  entities: [
    Guild,
    Channel,
    Role,
    DeletedRole,
    Member,
    StoredMemberRequest,
    MemberChunk,
    VoiceState,
    RoleGrant,
    RoleState,
  ],
  data: [
    guildData(Guild, {
      mentions: { in: ['owner_id'], because: MIRRORED },
      ...mirror,
      retention: ONE_PER_GUILD,
    }),
    guildData(Channel, {
      mentions: { in: ['overwrites', 'name'], because: MIRRORED },
      ...mirror,
      retention: channelRetention,
    }),
    guildData(Role, { ...mirror, retention: stays('One row for each role that Discord has.') }),
    guildData(DeletedRole, {
      retention: deletedAfter(90 * DAY, { what: 'The names of deleted roles', from: 'deleted_at' }),
    }),
    memberData(Member, { ...mirror, retention: memberRetention }),
    guildData(StoredMemberRequest, {
      mentions: { in: ['user_ids', 'changed_ids'], because: ASKED },
      ...mirror,
      secret: 'all',
      retention: memberRequestRetention,
    }),
    guildData(MemberChunk, {
      mentions: { in: ['user_ids'], because: ASKED },
      ...mirror,
      secret: 'all',
      retention: memberChunkRetention,
    }),
    memberData(VoiceState, {
      ...mirror,
      retention: stays('One row for each member who is in voice.'),
    }),
    ...roleData,
  ],
  controllers: [AllGuildsController, GuildsController],
  providers: [
    Directory,
    Intake,
    KeyMakersService,
    ListRequests,
    MemberAnswers,
    MemberChecks,
    MemberRequestQueue,
    MemberErasure,
    MemberSync,
    PingCommand,
    AdminCheckService,
    RankService,
    Reach,
    RoleGrants,
    RoleReconciler,
    RoleReview,
    SettingsCheck,
    VisibilityService,
  ],
  exports: [
    AdminCheckService,
    Directory,
    MemberChecks,
    MemberSync,
    RankService,
    RoleGrants,
    VisibilityService,
  ],
})
export class GuildsModule {}
