import { defineEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../platform/index.js';

/** Whop's latest word on whether a membership gives access, where its status does not say. */
export const WhopVerdict = defineEntity({
  name: 'WhopVerdict',
  ...systemTable('whop_verdicts'),
  properties: {
    membershipId: p.text().primary(),
    isValid: p.boolean(),
    decidedAt: column.instant(),
  },
});
