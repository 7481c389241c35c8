import { defineEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../../platform/index.js';

/** Whop's latest word on whether a membership gives access. */
export const WhopVerdict = defineEntity({
  name: 'WhopVerdict',
  ...systemTable('whop_verdicts'),
  properties: {
    membershipId: p.text().primary(),
    isValid: p.boolean(),
    /** The membership's status at that time. */
    status: p.text().nullable(),
    decidedAt: column.instant(),
  },
});
