import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../../platform/index.js';

/** A guild whose XP is kept in order. From then on, triggers note each of its changes as a move. */
export const XpLadder = defineEntity({
  name: 'XpLadder',
  ...tenantTable('xp_ladders'),
  properties: {
    guildId: column.id().primary(),
    /** Everyone is either in their place or has a move waiting. */
    isReady: p.boolean().default(false),
  },
});

/** XP is negated, so that one ascending key gives the order: most XP first, then the oldest account. */
export const XpLadderPlace = defineEntity({
  name: 'XpLadderPlace',
  ...tenantTable('xp_ladder_places'),
  indexes: [{ name: 'xp_ladder_order', properties: ['guildId', 'minusXp', 'userId'] }],
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    minusXp: column.count(),
  },
});

/** How many places lie from this key up to the next rung's. */
export const XpLadderRung = defineEntity({
  name: 'XpLadderRung',
  ...tenantTable('xp_ladder_rungs'),
  properties: {
    guildId: column.id().primary(),
    minusXp: column.count().primary(),
    userId: column.id().primary(),
    size: p.integer(),
  },
});

/** Each transaction notes its own row, so one that is still open cannot hide behind another's. */
export const XpLadderMove = defineEntity({
  name: 'XpLadderMove',
  ...tenantTable('xp_ladder_moves'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    transactionId: column.id().primary(),
  },
});
