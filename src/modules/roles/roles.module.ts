import { FeatureModule, guildData, memberData } from '../../platform/index.js';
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
  data: [guildData(RoleChange), memberData(RoleChangeMember)],
  events: [roleChangeEnded],
  controllers: [RolesController],
  providers: [Audiences, MemberRoles, RoleChangeRunner, RoleChanges, RoleCommands],
  exports: [RoleChanges],
})
export class RolesModule {}
