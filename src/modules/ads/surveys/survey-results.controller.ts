import { Controller, Get, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  id,
  listOf,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  type SystemContext,
  timestamp,
} from '../../../platform/index.js';
import { ADVERTISER, AdvertiserId, CampaignId } from '../accounts/account-routes.js';
import type { CampaignKey } from '../campaigns/campaigns.service.js';
import { csvFile } from '../reports/csv-file.js';
import { SurveysService } from './surveys.service.js';

const RESPONSES_A_FILE = 10_000;
const RESPONSES_A_PART = 100;

const responseList = listOf(
  'SurveyResponse',
  z.object({
    id,
    answers: z.array(z.object({ question: z.string(), values: z.array(z.string()) })),
    created_at: timestamp,
  }),
);
const exportQuery = z.object({
  before: id.optional().meta({ description: 'Only responses with a lower `response_id`.' }),
});

@Controller(`${ADVERTISER}/campaigns/:campaign_id`)
export class SurveyResultsController {
  constructor(private readonly surveys: SurveysService) {}

  @Get('responses')
  @Operation({
    id: 'listSurveyResponses',
    summary: "List a survey's responses, newest first",
    access: 'account',
    reply: responseList,
  })
  list(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() advertiserId: string,
    @CampaignId() campaignId: string,
    @Query({ schema: pageQuery }) query: PageQuery,
  ) {
    return pageById(
      query,
      (slice) => this.surveys.responses(ctx, { id: campaignId, advertiserId }, slice),
      (response) => ({
        id: response.id,
        answers: response.answers,
        created_at: response.createdAt.toISOString(),
      }),
    );
  }

  @Get('responses.csv')
  @Operation({
    id: 'exportSurveyResponses',
    summary: "Export a survey's responses, an answer on each row",
    description: `A file holds the newest ${RESPONSES_A_FILE} responses. Use \`before\` for the next.`,
    access: 'account',
    produces: 'text/csv',
  })
  async export(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() advertiserId: string,
    @CampaignId() campaignId: string,
    @Query({ schema: exportQuery }) { before }: z.infer<typeof exportQuery>,
  ) {
    const campaign = { id: campaignId, advertiserId };
    // An unknown campaign is refused before the file begins.
    await this.surveys.responses(ctx, campaign, { limit: 1 });
    const header = ['response_id', 'created_at', 'question', 'answer'];
    return csvFile(advertiserId, 'responses', header, this.answerRows(ctx, campaign, before));
  }

  private async *answerRows(ctx: SystemContext, campaign: CampaignKey, start?: string) {
    let before = start;
    for (let count = 0; count < RESPONSES_A_FILE; count += RESPONSES_A_PART) {
      const slice = { limit: RESPONSES_A_PART, before };
      const responses = await this.surveys.responses(ctx, campaign, slice);
      yield responses.flatMap(({ id: responseId, createdAt, answers }) =>
        answers.flatMap(({ question, values }) =>
          values.map((value) => [responseId, createdAt.toISOString(), question, value]),
        ),
      );
      if (responses.length < RESPONSES_A_PART) return;
      before = responses.at(-1)?.id;
    }
  }
}
