import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../../platform/index.js';

/**
 * - `given`: Galvan gave it, and so may take it back.
 * - `own`: the member had it already.
 * - `lacking`: it has not been given yet, or was removed by hand.
 * - `awaiting`: the member is away, or has not passed screening.
 * - `refused`: Discord refused it for this member alone.
 */
export type Holding = 'given' | 'own' | 'lacking' | 'awaiting' | 'refused';
export type RoleCall = 'give' | 'take';

/** Where a member's role stands, for as long as a source wants it or it has yet to be taken back. */
export const RoleState = defineEntity({
  name: 'RoleState',
  ...tenantTable('role_states'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    roleId: column.id().primary(),
    holding: p.text().$type<Holding>(),
    /** The stay that `holding` is about. If the member has joined since, they lost their roles. */
    joinedAt: column.instant().nullable(),
    /** When Discord confirmed that it gave the role. */
    givenAt: column.instant().nullable(),
    /** Set while the row has to be looked at: the place in `ROLE_QUEUES` of the job that will. */
    urgency: p.integer().nullable(),
    /** A call that is under way, or whose answer was lost. The row then stays with its job. */
    openCall: p.text().$type<RoleCall>().nullable(),
  },
  indexes: [{ properties: ['guildId', 'roleId', 'urgency', 'userId'] }],
});
