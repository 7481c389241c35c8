import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  type Attachment,
  AuditTrailService,
  Clock,
  EventsService,
  type GuildContext,
  HooksService,
  memberErasing,
  newestFirst,
  newId,
  notFound,
  olderThan,
  On,
  plural,
  type Slice,
  spreadsheetRows,
  toSpreadsheet,
  UsedLimitsService,
} from '../../../platform/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { type Answer, readAnswers } from './fields.js';
import { CustomForm, Submission } from './forms.entities.js';
import { formClosed, refillNotAllowed, submissionLimit } from './forms.errors.js';
import { formChanged } from './form-hooks.js';
import { fieldsOf, formRefilled, formSubmitted, presentSubmission } from './http/forms.schemas.js';
import { FormsService } from './forms.service.js';
import { FormTable, isSameQuestion, type NamedSubmission } from './table.js';
import { submissionsMade } from './form-limits.js';

/** Keeps an export within what a process should hold in memory. */
export const MAX_EXPORTED_SUBMISSIONS = 25_000;
const EXPORTED_AT_ONCE = 250;

export interface SubmissionFilter {
  readonly formId?: string;
  readonly userId?: string;
  readonly id?: string | string[];
}

export interface Filled {
  readonly typed: Readonly<Record<string, string>>;
  /** The fields that the member was shown, if they may be older than the current ones. */
  readonly version?: number;
}

@Injectable()
export class SubmissionsService {
  constructor(
    private readonly forms: FormsService,
    private readonly directory: GuildDirectoryService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
    private readonly hooks: HooksService,
    private readonly clock: Clock,
    private readonly usedLimits: UsedLimitsService,
  ) {}

  /** Newest first. */
  list(
    { db, guildId }: GuildContext,
    filter: SubmissionFilter,
    slice: Slice,
  ): Promise<Submission[]> {
    return db.em.find(Submission, { guildId, ...filter, ...olderThan(slice) }, newestFirst(slice));
  }

  async named(
    ctx: GuildContext,
    filter: SubmissionFilter,
    slice: Slice,
  ): Promise<NamedSubmission[]> {
    const found = await this.list(ctx, filter, slice);
    const members = await this.directory.members(ctx, [
      ...new Set(found.map(({ userId }) => userId)),
    ]);
    return found.map((one) => ({ ...one, username: members.get(one.userId)?.username ?? null }));
  }

  count({ db, guildId }: GuildContext, filter: SubmissionFilter): Promise<number> {
    return db.em.count(Submission, { guildId, ...filter });
  }

  async get(ctx: GuildContext, filter: SubmissionFilter): Promise<Submission> {
    const [latest] = await this.list(ctx, filter, { limit: 1 });
    if (!latest) throw notFound('There is no such submission.');
    return latest;
  }

  span({ db, guildId }: GuildContext, formId: string) {
    return db.one(sql<{ count: number; first: Date | null; last: Date | null }>`
      select count(*)::integer, min(created_at) as first, max(created_at) as last
      from form_submissions where guild_id = ${guildId} and form_id = ${formId}`);
  }

  async assertMaySubmit(ctx: GuildContext, form: CustomForm, userId: string): Promise<void> {
    assertTakesAnswers(form);
    if (form.maxSubmissions === 0) return;
    const stored = await this.count(ctx, { formId: form.id, userId });
    const erased = await this.usedLimits.amount(ctx, submissionsMade, userId, form.id);
    if (stored + erased < form.maxSubmissions) return;
    const hint = form.allowRefill && stored > 0 ? ' Re-fill changes the answers.' : '';
    throw submissionLimit(
      `This form takes ${plural(form.maxSubmissions, 'submission')} from each member.${hint}`,
    );
  }

  async submit(
    ctx: GuildContext,
    formId: string,
    userId: string,
    filled: Filled,
  ): Promise<Submission> {
    await this.directory.assertPerson(ctx, userId);
    return this.forms.locked(ctx, formId, async (tx, form) => {
      await this.assertMaySubmit(tx, form, userId);
      const now = this.clock.now();
      const submission = {
        guildId: tx.guildId,
        id: newId(),
        formId,
        userId,
        answers: answersOf(form, filled),
        createdAt: now,
        updatedAt: now,
      };
      await tx.db.em.insert(Submission, submission);
      return this.announce(tx, formSubmitted, submission);
    });
  }

  /** Answers to questions that the form no longer asks are kept. */
  async refill(
    ctx: GuildContext,
    which: SubmissionFilter & { id: string },
    filled: Filled,
  ): Promise<Submission> {
    return this.forms.locked(ctx, (await this.get(ctx, which)).formId, async (tx, form) => {
      assertRefillable(form);
      const before = await this.get(tx, which);
      const given = answersOf(form, filled);
      const kept = before.answers.filter(
        (old) => !given.some((answer) => isSameQuestion(answer, old)),
      );
      const values = { answers: [...given, ...kept], updatedAt: this.clock.now() };
      await tx.db.em.nativeUpdate(Submission, { guildId: tx.guildId, id: before.id }, values);
      return this.announce(tx, formRefilled, { ...before, ...values });
    });
  }

  remove(ctx: GuildContext, formId: string, submissionId: string): Promise<void> {
    return this.forms.locked(ctx, formId, async (tx) => {
      const { userId } = await this.get(tx, { formId, id: submissionId });
      await tx.db.em.nativeDelete(Submission, { guildId: tx.guildId, id: submissionId });
      await this.audit.record(tx, 'form.submission_deleted', { form_id: formId, user_id: userId });
      await this.hooks.run(formChanged, tx, formId, [submissionId]);
    });
  }

  /** The latest submissions, or those before an id, oldest first. */
  async csv(ctx: GuildContext, formId: string, before?: string): Promise<Attachment> {
    const form = await this.forms.get(ctx, formId);
    const table = new FormTable(form);
    // In parts, newest first: in one go, a large form would stop the process for seconds.
    const parts: Buffer[] = [];
    const slice = { limit: EXPORTED_AT_ONCE, before };
    let count = 0;
    while (count < MAX_EXPORTED_SUBMISSIONS) {
      const found = await this.named(ctx, { formId }, slice);
      count += found.length;
      parts.unshift(spreadsheetRows(found.toReversed().map((one) => table.row(one))));
      if (found.length < EXPORTED_AT_ONCE) break;
      slice.before = found.at(-1)?.id;
    }
    await this.audit.record(ctx, 'form.exported', { form_id: formId, count });
    const data = Buffer.concat([toSpreadsheet(table.header, []), ...parts]);
    return { name: `form-${formId}.csv`, data };
  }

  /** So that copies of the answers, such as a spreadsheet's rows, go too. */
  @On(memberErasing)
  async erasing(tx: GuildContext, userId: string): Promise<void> {
    const own = await tx.db.em.find(Submission, { guildId: tx.guildId, userId });
    for (const [formId, some] of Map.groupBy(own, (one) => one.formId))
      await this.hooks.run(
        formChanged,
        tx,
        formId,
        some.map((one) => one.id),
      );
  }

  private async announce(
    tx: GuildContext,
    event: typeof formSubmitted,
    submission: Submission,
  ): Promise<Submission> {
    await this.events.publish(tx, event, presentSubmission(submission));
    await this.hooks.run(formChanged, tx, submission.formId, [submission.id]);
    return submission;
  }
}

function answersOf(form: CustomForm, { typed, version = -1 }: Filled): Answer[] {
  return readAnswers(form.versions.at(version) ?? fieldsOf(form), typed);
}

function assertTakesAnswers({ isOpen, title }: CustomForm): void {
  if (!isOpen) throw formClosed(`${title} takes no more answers.`);
}

export function assertRefillable(form: CustomForm): void {
  assertTakesAnswers(form);
  if (!form.allowRefill) throw refillNotAllowed('On this form, a submission is final.');
}
