import { memberData, stays } from '../../../../platform/index.js';
import { RoleGrant } from '../guilds.entities.js';
import { RoleState } from './role-state.entities.js';

/** The source of roles that are a punishment. A member cannot shed these by erasing their data. */
export const TIMEOUT_ROLES = 'vote_timeout';

const because = 'A timeout role stays until the timeout ends.';
const isTimeout = `source = '${TIMEOUT_ROLES}'`;
const servesTimeout = `(guild_id, user_id, role_id) in (
  select guild_id, user_id, role_id from role_grants
  where guild_id = role_states.guild_id and user_id = role_states.user_id and ${isTimeout})`;

export const roleData = [
  memberData(RoleGrant, {
    keep: { because, where: isTimeout },
    retention: stays(
      'One row for each member, role and feature that wants it. It gives the role back after a return.',
    ),
  }),
  memberData(RoleState, {
    keep: { because, where: servesTimeout },
    retention: stays(
      'One row for each member and role, deleted once no feature wants the role and it is taken back.',
    ),
  }),
];
