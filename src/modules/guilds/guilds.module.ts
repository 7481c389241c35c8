import { Global } from '@nestjs/common';
import { defineFeature, FeatureModule, guildData, memberData } from '../../platform/index.js';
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

const guildsFeature = defineFeature({
  id: 'guilds',
  title: 'Server',
  description: 'The server, with its members, channels and roles.',
  tier: 'none',
});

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
    guildData(Guild, mirror),
    guildData(Channel, mirror),
    guildData(Role, mirror),
    guildData(DeletedRole),
    memberData(Member, mirror),
    guildData(StoredMemberRequest, { ...mirror, secret: 'all' }),
    guildData(MemberChunk, { ...mirror, secret: 'all' }),
    memberData(VoiceState, mirror),
    ...roleData,
  ],
  controllers: [AllGuildsController, GuildsController],
  providers: [
    Directory,
    Intake,
    ListRequests,
    MemberAnswers,
    MemberChecks,
    MemberRequestQueue,
    MemberErasure,
    MemberSync,
    PingCommand,
    Reach,
    RoleGrants,
    RoleReconciler,
    RoleReview,
    SettingsCheck,
  ],
  exports: [Directory, MemberChecks, MemberSync, RoleGrants],
})
export class GuildsModule {}
