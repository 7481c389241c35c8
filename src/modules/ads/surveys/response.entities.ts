import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../platform/index.js';
import type { Answer } from './answers.js';

export const SurveyResponse = defineEntity({
  name: 'AdSurveyResponse',
  ...systemTable('ad_survey_responses'),
  properties: {
    /** The id of the view that led to it. */
    id: column.id().primary(),
    campaignId: column.id(),
    /** A keyed hash of the campaign and the user: one response each, with no user id kept. */
    respondent: p.text().unique(),
    answers: p.json<Answer[]>(),
    isVoid: p.boolean(),
    createdAt: column.instant(),
  },
  indexes: [{ properties: ['campaignId', 'id'] }],
});
export type SurveyResponse = InferEntity<typeof SurveyResponse>;
