import { Body, Controller, Delete, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  pageQuery,
  type PageQuery,
} from '../../../../platform/index.js';
import { formLimit } from '../forms.errors.js';
import {
  formBody,
  type FormChanges,
  formPatch,
  formSchema,
  type FormTerms,
  presentForm,
} from './forms.schemas.js';
import { FormsService } from '../forms.service.js';

const resendBody = z.strictObject({
  channel_id: id,
  move: z
    .boolean()
    .default(false)
    .meta({ description: 'Moves the panel, in place of adding a copy.' }),
});

@Controller(`${GUILD}/forms`)
export class FormsController {
  constructor(private readonly forms: FormsService) {}

  @Get()
  @Operation({
    id: 'listForms',
    summary: 'List forms, newest first',
    access: 'read',
    evenWhenOff: true,
    reply: listOf('Form', formSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(query, (slice) => this.forms.listCounted(ctx, slice), presentForm);
  }

  @Post()
  @Operation({
    id: 'createForm',
    summary: 'Make a form, and post its panel',
    access: 'write',
    status: 201,
    reply: formSchema,
    refusals: [formLimit],
  })
  async create(@Ctx() ctx: GuildContext, @Body({ schema: formBody }) body: FormTerms) {
    return presentForm(await this.forms.create(ctx, body));
  }

  @Get(':form_id')
  @Operation({
    id: 'getForm',
    summary: 'Read a form',
    access: 'read',
    evenWhenOff: true,
    reply: formSchema,
    refusals: [notFound],
  })
  async get(@Ctx() ctx: GuildContext, @Param('form_id', { schema: id }) formId: string) {
    return presentForm(await this.forms.counted(ctx, await this.forms.get(ctx, formId)));
  }

  @Patch(':form_id')
  @Operation({
    id: 'updateForm',
    summary: 'Change, close or reopen a form',
    access: 'write',
    reply: formSchema,
    refusals: [notFound, formLimit],
  })
  async update(
    @Ctx() ctx: GuildContext,
    @Param('form_id', { schema: id }) formId: string,
    @Body({ schema: formPatch }) body: FormChanges,
  ) {
    return presentForm(await this.forms.update(ctx, formId, body));
  }

  @Delete(':form_id')
  @Operation({
    id: 'deleteForm',
    summary: 'Delete a form with its submissions and panels',
    access: 'write',
    status: 204,
    refusals: [notFound],
  })
  async remove(@Ctx() ctx: GuildContext, @Param('form_id', { schema: id }) formId: string) {
    await this.forms.remove(ctx, formId);
  }

  @Post(':form_id/panels')
  @Operation({
    id: 'resendForm',
    summary: "Post a form's panel again",
    access: 'write',
    reply: formSchema,
    refusals: [notFound, formLimit],
  })
  async resend(
    @Ctx() ctx: GuildContext,
    @Param('form_id', { schema: id }) formId: string,
    @Body({ schema: resendBody }) body: z.infer<typeof resendBody>,
  ) {
    return presentForm(await this.forms.resend(ctx, formId, body.channel_id, body.move));
  }
}
