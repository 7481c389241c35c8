import {
  Body,
  Controller,
  Delete,
  Get,
  Param,
  Post,
  Put,
  Query,
  StreamableFile,
} from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  pageQuery,
} from '../../../../platform/index.js';
import { notAPerson } from '../../../core/guilds/index.js';
import { formClosed, refillNotAllowed, submissionLimit } from '../forms.errors.js';
import { presentSubmission, submissionSchema } from './forms.schemas.js';
import { FormsService } from '../forms.service.js';
import { SubmissionsService } from '../submissions.service.js';

const submissionQuery = pageQuery.extend({ user_id: id.optional() });
const exportQuery = z.object({
  before: id.optional().meta({ description: 'Only submissions older than this one.' }),
});
const refillBody = z.strictObject({
  answers: z
    .record(z.string().max(30), z.string().max(1000))
    .meta({ description: "By the fields' keys." }),
});
const submitBody = refillBody.extend({ user_id: id });

@Controller(`${GUILD}/forms/:form_id`)
export class SubmissionsController {
  constructor(
    private readonly forms: FormsService,
    private readonly submissions: SubmissionsService,
  ) {}

  @Get('submissions')
  @Operation({
    id: 'listFormSubmissions',
    summary: "List a form's submissions, newest first",
    access: 'read',
    evenWhenOff: true,
    reply: listOf('FormSubmission', submissionSchema),
    refusals: [notFound],
  })
  async list(
    @Ctx() ctx: GuildContext,
    @Param('form_id', { schema: id }) formId: string,
    @Query({ schema: submissionQuery }) query: z.infer<typeof submissionQuery>,
  ) {
    await this.forms.get(ctx, formId);
    const filter = { formId, ...(query.user_id && { userId: query.user_id }) };
    return pageById(query, (slice) => this.submissions.list(ctx, filter, slice), presentSubmission);
  }

  @Post('submissions')
  @Operation({
    id: 'submitForm',
    summary: 'Submit answers for a member',
    access: 'write',
    status: 201,
    reply: submissionSchema,
    refusals: [notFound, notAPerson, formClosed, submissionLimit],
  })
  async submit(
    @Ctx() ctx: GuildContext,
    @Param('form_id', { schema: id }) formId: string,
    @Body({ schema: submitBody }) body: z.infer<typeof submitBody>,
  ) {
    return presentSubmission(
      await this.submissions.submit(ctx, formId, body.user_id, { typed: body.answers }),
    );
  }

  @Put('submissions/:submission_id')
  @Operation({
    id: 'refillForm',
    summary: "Replace a submission's answers",
    access: 'write',
    reply: submissionSchema,
    refusals: [notFound, formClosed, refillNotAllowed],
  })
  async refill(
    @Ctx() ctx: GuildContext,
    @Param('form_id', { schema: id }) formId: string,
    @Param('submission_id', { schema: id }) submissionId: string,
    @Body({ schema: refillBody }) body: z.infer<typeof refillBody>,
  ) {
    return presentSubmission(
      await this.submissions.refill(ctx, { formId, id: submissionId }, { typed: body.answers }),
    );
  }

  @Delete('submissions/:submission_id')
  @Operation({
    id: 'deleteFormSubmission',
    summary: 'Delete a submission',
    access: 'write',
    status: 204,
    refusals: [notFound],
  })
  async remove(
    @Ctx() ctx: GuildContext,
    @Param('form_id', { schema: id }) formId: string,
    @Param('submission_id', { schema: id }) submissionId: string,
  ) {
    await this.submissions.remove(ctx, formId, submissionId);
  }

  @Get('export')
  @Operation({
    id: 'exportFormSubmissions',
    summary: 'Export the latest 25,000 submissions as CSV',
    limit: GUILD_LIMITS.exports,
    access: 'read',
    evenWhenOff: true,
    produces: 'text/csv',
    refusals: [notFound],
  })
  async export(
    @Ctx() ctx: GuildContext,
    @Param('form_id', { schema: id }) formId: string,
    @Query({ schema: exportQuery }) { before }: z.infer<typeof exportQuery>,
  ) {
    const { name, data } = await this.submissions.csv(ctx, formId, before);
    return new StreamableFile(data, {
      type: 'text/csv; charset=utf-8',
      disposition: `attachment; filename="${name}"`,
    });
  }
}
