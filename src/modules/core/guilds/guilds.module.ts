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
} from '../../../platform/index.js';
import { AdminCheckService } from './admin-check.service.js';
import { AllGuildsController } from './http/all-guilds.controller.js';
import { GuildDirectoryService } from './guild-directory.service.js';
import { GuildsController } from './http/guilds.controller.js';
import {
  Channel,
  DeletedRole,
  Guild,
  Member,
  Role,
  RoleGrant,
  VoiceState,
} from './guilds.entities.js';
import { GatewayIntakeService } from './intake/gateway-intake.service.js';
import { MemberErasureService } from './member-erasure.service.js';
import { MemberAnswersService } from './member-lists/member-answers.service.js';
import { ListRequestsService } from './member-lists/list-requests.service.js';
import { MemberChecksService } from './member-lists/member-checks.service.js';
import { MemberRequestQueueService } from './member-lists/member-request-queue.service.js';
import { MemberChunk, StoredMemberRequest } from './member-lists/requests.entities.js';
import { MemberSyncService } from './member-sync.service.js';
import { PingCommands } from './ping.commands.js';
import { RoleGrantsService } from './role-grants.service.js';
import { roleData } from './roles/role-data.js';
import { RoleReconcilerService } from './roles/role-reconciler.service.js';
import { RoleReviewService } from './roles/role-review.service.js';
import { RoleState } from './roles/role-state.entities.js';
import { SettingsCheckService } from './settings-check.service.js';
import { ReachService } from './reach.service.js';
import {
  channelRetention,
  memberChunkRetention,
  memberRequestRetention,
  memberRetention,
} from './guild-retention.js';
import { KeyMakersService } from './key-makers.service.js';
import { RankService } from './rank.service.js';
import { VisibilityService } from './visibility.service.js';
import { PanelPlacementService } from './panel-placement.service.js';
import { ParticipantsService } from './participants.service.js';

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
    GuildDirectoryService,
    GatewayIntakeService,
    KeyMakersService,
    ListRequestsService,
    MemberAnswersService,
    MemberChecksService,
    MemberRequestQueueService,
    MemberErasureService,
    MemberSyncService,
    PingCommands,
    AdminCheckService,
    PanelPlacementService,
    ParticipantsService,
    RankService,
    ReachService,
    RoleGrantsService,
    RoleReconcilerService,
    RoleReviewService,
    SettingsCheckService,
    VisibilityService,
  ],
  exports: [
    AdminCheckService,
    GuildDirectoryService,
    MemberChecksService,
    MemberSyncService,
    PanelPlacementService,
    ParticipantsService,
    RankService,
    RoleGrantsService,
    VisibilityService,
  ],
})
export class GuildsModule {}
