import { sql } from 'kysely';
import {
  DAY,
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
} from '../../../platform/index.js';
import { RoleAudiencesService } from './role-audiences.service.js';
import { MemberRolesService } from './member-roles.service.js';
import { RoleChange, RoleChangeMember } from './role-change.entities.js';
import { roleChangeEnded } from './http/role-change.schemas.js';
import { RoleChangeRunnerService } from './role-change-runner.service.js';
import { RoleChangesService } from './role-changes.service.js';
import { RoleCommands } from './discord/role.commands.js';
import { RolesController } from './http/roles.controller.js';
import { rolesFeature } from './roles.feature.js';

@FeatureModule(rolesFeature, {
  entities: [RoleChange, RoleChangeMember],
  data: [
    guildData(RoleChange, {
      mentions: {
        in: ['audit_reason', 'failure'],
        because: 'A bulk role change that you started names you for 30 days.',
      },
      retention: deletedAfter(30 * DAY, {
        what: 'Bulk role changes, from their end',
        from: 'ended_at',
      }),
    }),
    memberData(RoleChangeMember, {
      retention: deletedAfter(0, {
        what: 'Who waited for a bulk role change, from its end',
        from: () => sql`not exists (
 select from role_changes
 where guild_id = role_change_members.guild_id and id = change_id and status = 'running')`,
      }),
    }),
  ],
  events: [roleChangeEnded],
  controllers: [RolesController],
  providers: [
    RoleAudiencesService,
    MemberRolesService,
    RoleChangeRunnerService,
    RoleChangesService,
    RoleCommands,
  ],
  exports: [RoleChangesService],
})
export class RolesModule {}
