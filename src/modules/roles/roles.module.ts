import { sql } from 'kysely';
import { DAY, deletedAfter, FeatureModule, guildData, memberData } from '../../platform/index.js';
import { Audiences } from './audiences.js';
import { MemberRoles } from './member-roles.js';
import { RoleChange, RoleChangeMember } from './role-change.entities.js';
import { roleChangeEnded } from './role-change.schema.js';
import { RoleChangeRunner } from './role-change-runner.js';
import { RoleChanges } from './role-changes.js';
import { RoleCommands } from './role.commands.js';
import { RolesController } from './roles.controller.js';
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
  providers: [Audiences, MemberRoles, RoleChangeRunner, RoleChanges, RoleCommands],
  exports: [RoleChanges],
})
export class RolesModule {}
