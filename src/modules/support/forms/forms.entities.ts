import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';
import type { Answer, Field } from './fields.js';

export const CustomForm = defineEntity({
  name: 'CustomForm',
  ...tenantTable('forms'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    title: p.text(),
    description: p.text(),
    /** Every set of fields that it has had. The last is the current one. */
    versions: p.json<Field[][]>(),
    /** For each member. 0 is no limit. */
    maxSubmissions: p.integer(),
    allowRefill: p.boolean(),
    allowCloseButton: p.boolean(),
    isOpen: p.boolean(),
    channelId: column.id(),
    copyChannelIds: column.ids(),
    createdAt: column.instant(),
  },
  checks: check.notNegative('max_submissions'),
});
export type CustomForm = InferEntity<typeof CustomForm>;

export const Submission = defineEntity({
  name: 'FormSubmission',
  ...tenantTable('form_submissions'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    formId: column.id(),
    userId: column.id(),
    /** Each with the label that the member saw, so that no later edit changes its meaning. */
    answers: p.json<Answer[]>(),
    createdAt: column.instant(),
    updatedAt: column.instant(),
  },
  indexes: [{ properties: ['guildId', 'formId', 'id'] }, { properties: ['guildId', 'userId'] }],
});
export type Submission = InferEntity<typeof Submission>;
