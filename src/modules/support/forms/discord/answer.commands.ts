import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  card,
  Command,
  Component,
  defineCommand,
  definePager,
  idOption,
  type MemberContext,
  notFound,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
  type Suggestion,
  Suggests,
  type Use,
} from '../../../../platform/index.js';
import { FormsService } from '../forms.service.js';
import { assertRefillable, SubmissionsService } from '../submissions.service.js';
import { suggestForms } from './form.definitions.js';
import {
  amendButton,
  checkButton,
  fillButton,
  filledIn,
  filledModal,
  ownSubmissionView,
  questionsModal,
  refillButton,
  refilledModal,
  submissionCard,
} from './form.views.js';

type OnForm = ArgsOf<typeof fillButton>;

const mine = defineCommand({
  name: 'form mine',
  description: 'See what you have submitted',
  access: 'member',
  aliases: ['myformsubmission'],
  options: { form_id: idOption('Only this form').optional() },
});

const ownPages = definePager({
  name: 'form.mine',
  access: 'member',
  args: { formId: arg.text },
  pageSize: 1,
});

/** What a member does with a form. */
@Injectable()
export class AnswerCommands {
  constructor(
    private readonly forms: FormsService,
    private readonly submissions: SubmissionsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Component(fillButton)
  async fill(ctx: MemberContext, { formId }: OnForm): Promise<Reply> {
    const form = await this.forms.get(ctx, formId);
    await this.submissions.assertMaySubmit(ctx, form, ctx.userId);
    return questionsModal(form);
  }

  @Component(filledModal)
  async filled(
    ctx: MemberContext,
    { formId, version }: ArgsOf<typeof filledModal>,
    use: Use,
  ): Promise<Reply> {
    const form = await this.forms.get(ctx, formId);
    const submission = await this.submissions.submit(
      ctx,
      formId,
      ctx.userId,
      filledIn(form, version, use),
    );
    return card({ ...submissionCard(`Submitted: ${form.title}`, submission), tone: 'success' });
  }

  /** The panel's button changes the latest submission. Earlier ones have their own, in `/form mine`. */
  @Component(refillButton)
  async refill(ctx: MemberContext, { formId }: OnForm): Promise<Reply> {
    const [latest] = await this.submissions.list(ctx, { formId, userId: ctx.userId }, { limit: 1 });
    if (!latest) throw notFound('You have not filled in this form yet.');
    return this.amend(ctx, { submissionId: latest.id });
  }

  @Component(amendButton)
  async amend(ctx: MemberContext, { submissionId }: ArgsOf<typeof amendButton>): Promise<Reply> {
    const submission = await this.submissions.get(ctx, { id: submissionId, userId: ctx.userId });
    const form = await this.forms.get(ctx, submission.formId);
    assertRefillable(form);
    return questionsModal(form, submission);
  }

  @Component(refilledModal)
  async refilled(
    ctx: MemberContext,
    { submissionId, version }: ArgsOf<typeof refilledModal>,
    use: Use,
  ): Promise<Reply> {
    const which = { id: submissionId, userId: ctx.userId };
    const form = await this.forms.get(ctx, (await this.submissions.get(ctx, which)).formId);
    const submission = await this.submissions.refill(ctx, which, filledIn(form, version, use));
    return card({ ...submissionCard(`Changed: ${form.title}`, submission), tone: 'success' });
  }

  @Component(checkButton)
  check(ctx: MemberContext, args: OnForm): Promise<Reply> {
    return this.paginator.open(ctx, ownPages, args);
  }

  @Command(mine)
  mine(ctx: MemberContext, options: OptionsOf<typeof mine>): Promise<Reply> {
    return this.paginator.open(ctx, ownPages, { formId: options.form_id ?? '' });
  }

  /** Only forms that the member has answered: another may be in a channel that they cannot see. */
  @Suggests(mine, 'form_id')
  async suggest(ctx: MemberContext, typed: string): Promise<Suggestion[]> {
    const own = await this.submissions.list(ctx, { userId: ctx.userId }, { limit: 200 });
    const answered = (await this.forms.list(ctx)).filter((form) =>
      own.some(({ formId }) => formId === form.id),
    );
    return suggestForms(answered, typed);
  }

  @Pages(ownPages)
  async page(ctx: MemberContext, { formId }: OnForm, slice: PageSlice): Promise<PageView> {
    const filter = { userId: ctx.userId, ...(formId && { formId }) };
    const [submission] = await this.submissions.list(ctx, filter, slice);
    return {
      total: await this.submissions.count(ctx, filter),
      message: submission
        ? ownSubmissionView(await this.forms.get(ctx, submission.formId), submission)
        : card({ title: 'Your submissions', description: 'You have submitted nothing here.' }),
    };
  }
}
