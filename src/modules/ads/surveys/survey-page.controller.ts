import { Body, Controller, Get, Param, Post, Res } from '@nestjs/common';
import { ApiConsumes, ApiResponse } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Ctx, NoticePagesService, Operation, type SystemContext } from '../../../platform/index.js';
import { surveyPage } from './survey.views.js';
import { SurveysService } from './surveys.service.js';

const form = z.record(z.string(), z.union([z.string(), z.array(z.string())])).default({});

@Controller('s/:token')
@ApiResponse({ status: 404, description: 'A page that says that the link leads nowhere.' })
@ApiResponse({ status: 410, description: 'A page that says that the survey is closed.' })
export class SurveyPageController {
  constructor(
    private readonly surveys: SurveysService,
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
    @Body({ schema: form }) body: z.infer<typeof form>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return this.pages.show(reply, surveyPage(await this.surveys.submit(ctx, token, body)));
  }
}
