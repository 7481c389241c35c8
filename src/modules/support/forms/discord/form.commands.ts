import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  card,
  channelMention,
  Command,
  Component,
  definePager,
  Draws,
  escapeText,
  formatCount,
  GUILD_LIMITS,
  type GuildContext,
  type MemberContext,
  type Message,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  parseInput,
  plural,
  type Reply,
  success,
  type Suggestion,
  Suggests,
  timeTag,
  warning,
} from '../../../../platform/index.js';
import { formBody } from '../http/forms.schemas.js';
import { formPanel, FormsService } from '../forms.service.js';
import { MAX_EXPORTED_SUBMISSIONS, SubmissionsService } from '../submissions.service.js';
import {
  createForm,
  editForm,
  exportForm,
  listForms,
  resendForm,
  suggestForms,
  viewSubmissions,
} from './form.definitions.js';
import { closeButton, formPanelView, formSummary, submissionCard } from './form.views.js';

/** What every server may upload. */
const MAX_FILE_BYTES = 10 * 2 ** 20;

const formPages = definePager({ name: 'forms', access: 'admin', args: {} });
const answerPages = definePager({
  name: 'form.all',
  access: 'admin',
  args: { formId: arg.id },
  pageSize: 1,
});

@Injectable()
export class FormCommands {
  constructor(
    private readonly forms: FormsService,
    private readonly submissions: SubmissionsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(createForm)
  async create(ctx: MemberContext, options: OptionsOf<typeof createForm>): Promise<Reply> {
    const form = await this.forms.create(
      ctx,
      parseInput(formBody, { ...options, channel_id: ctx.channelId }),
    );
    return success('Form made', formSummary(form));
  }

  @Command(editForm)
  async edit(
    ctx: MemberContext,
    { form_id: formId, ...changes }: OptionsOf<typeof editForm>,
  ): Promise<Reply> {
    return success('Form saved', formSummary(await this.forms.update(ctx, formId, changes)));
  }

  @Component(closeButton)
  async close(ctx: MemberContext, { formId }: ArgsOf<typeof closeButton>): Promise<Reply> {
    await this.forms.update(ctx, formId, { open: false });
    return success('Form closed', '`/form edit` with `open` reopens it.');
  }

  @Command(listForms)
  list(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, formPages, {});
  }

  @Pages(formPages)
  async formPage(ctx: MemberContext, _: object, slice: PageSlice): Promise<PageView> {
    const lines = (await this.forms.listCounted(ctx, slice)).map(formSummary);
    return {
      total: await this.forms.count(ctx),
      message: card({
        title: 'Forms',
        description: lines.join('\n\n') || 'There are none. `/form create` makes one.',
      }),
    };
  }

  @Command(viewSubmissions)
  answers(ctx: MemberContext, options: OptionsOf<typeof viewSubmissions>): Promise<Reply> {
    return this.paginator.open(ctx, answerPages, { formId: options.form_id });
  }

  @Pages(answerPages)
  async answerPage(
    ctx: MemberContext,
    { formId }: ArgsOf<typeof answerPages>,
    slice: PageSlice,
  ): Promise<PageView> {
    const { title } = await this.forms.get(ctx, formId);
    const { count, first, last } = await this.submissions.span(ctx, formId);
    const [submission] = await this.submissions.named(ctx, { formId }, slice);
    if (!submission || !first || !last)
      return {
        total: count,
        message: card({ title: escapeText(title), description: 'Nobody has answered yet.' }),
      };
    return {
      total: count,
      message: {
        content: `${plural(count, 'submission')}, from ${timeTag(first, 'D')} to ${timeTag(last, 'D')}`,
        embeds: [
          {
            ...submissionCard(title, submission),
            author: { name: submission.username ?? submission.userId },
          },
        ],
      },
    };
  }

  @Command(exportForm)
  async export(
    ctx: MemberContext,
    { form_id: formId }: OptionsOf<typeof exportForm>,
  ): Promise<Reply> {
    const file = await GUILD_LIMITS.exports.run(ctx.guildId, () =>
      this.submissions.csv(ctx, formId),
    );
    if (file.data.length > MAX_FILE_BYTES)
      return warning(
        'That is too large for Discord',
        "Export it from the form's page in the dashboard.",
      );
    const count = await this.submissions.count(ctx, { formId });
    const cut =
      count > MAX_EXPORTED_SUBMISSIONS
        ? `These are the latest ${formatCount(MAX_EXPORTED_SUBMISSIONS)}. The API exports the rest.`
        : undefined;
    return { ...success(plural(count, 'submission'), cut), files: [file] };
  }

  @Command(resendForm)
  async resend(ctx: MemberContext, options: OptionsOf<typeof resendForm>): Promise<Reply> {
    const channelId = options.channel?.id ?? ctx.channelId;
    await this.forms.resend(ctx, options.form_id, channelId, options.update_form_data ?? false);
    return success('Panel placed', `It appears in ${channelMention(channelId)} in a moment.`);
  }

  @Suggests(editForm, 'form_id')
  @Suggests(viewSubmissions, 'form_id')
  @Suggests(exportForm, 'form_id')
  @Suggests(resendForm, 'form_id')
  async suggest(ctx: MemberContext, typed: string): Promise<Suggestion[]> {
    return suggestForms(await this.forms.list(ctx), typed);
  }

  @Draws(formPanel)
  async draw(ctx: GuildContext, key: string): Promise<Message> {
    return formPanelView(await this.forms.get(ctx, key.replace(/:.*/, '')));
  }
}
