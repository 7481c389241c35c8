import { defineEntity, p } from '@mikro-orm/core';
import { check, column, systemTable } from '../../../platform/index.js';

export const Challenge = defineEntity({
  name: 'AdChallenge',
  ...systemTable('ad_challenges'),
  properties: {
    token: p.text().primary(),
    publisherId: column.id(),
    userId: column.id(),
    /** Keyed, since six characters are quickly found from a plain hash. */
    answerHash: p.text(),
    isUsed: p.boolean(),
    expiresAt: column.instant().index(),
  },
});

/** A user's wrong answers under one key. They are forgotten ten minutes after the last. */
export const Strikes = defineEntity({
  name: 'AdStrikes',
  ...systemTable('ad_strikes'),
  properties: {
    publisherId: column.id().primary(),
    userId: column.id().primary(),
    count: p.integer(),
    expiresAt: column.instant().index(),
  },
  checks: check.positive('count'),
});
