import { Body, Controller, Get, Param, Post, Query, Res } from '@nestjs/common';
import { ApiConsumes, ApiResponse } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import {
  Ctx,
  id,
  listOf,
  NoticePagesService,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  type SystemContext,
  timestamp,
} from '../../../platform/index.js';
import { ADVERTISER, AdvertiserId, CampaignId } from '../accounts/account-routes.js';
import type { CampaignKey } from '../campaigns/campaigns.js';
import { csvFile } from '../reports/csv-file.js';
import type { Form } from './answers.js';
import { surveyPage } from './survey.views.js';
import { Surveys } from './surveys.js';

const RESPONSES_A_FILE = 10_000;
const RESPONSES_A_PART = 100;

const form = z.record(z.string(), z.union([z.string(), z.array(z.string())])).default({});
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

@Controller('s/:token')
@ApiResponse({ status: 404, description: 'A page that says that the link leads nowhere.' })
@ApiResponse({ status: 410, description: 'A page that says that the survey is closed.' })
export class SurveyPageController {
  constructor(
    private readonly surveys: Surveys,
    private readonly pages: NoticePagesService,
  ) {}

  @Get()
  @Operation({
    id: 'showSurvey',
    summary: 'Show a survey',
    access: 'public',
    produces: 'text/html',
  })
  async show(
    @Ctx() ctx: SystemContext,
    @Param('token') token: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return this.pages.show(reply, surveyPage(await this.surveys.open(ctx, token)));
  }

  @Post()
  @ApiConsumes('application/x-www-form-urlencoded')
  @ApiResponse({ status: 409, description: 'The form again, since its questions have changed.' })
  @Operation({
    id: 'submitSurvey',
    summary: "Take a survey's answers",
    access: 'public',
    produces: 'text/html',
  })
  async submit(
    @Ctx() ctx: SystemContext,
    @Param('token') token: string,
    @Body({ schema: form }) body: Form,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return this.pages.show(reply, surveyPage(await this.surveys.submit(ctx, token, body)));
  }
}

@Controller(`${ADVERTISER}/campaigns/:campaign_id`)
export class SurveyResultsController {
  constructor(private readonly surveys: Surveys) {}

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
