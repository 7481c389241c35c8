import { toCsv } from '../../platform/index.js';
import type { Field } from './fields.js';
import { type CustomForm, Submission } from './forms.entities.js';

export interface NamedSubmission extends Submission {
  readonly username: string | null;
}

/**
 * A form's submissions as a spreadsheet. Every question ever asked has a column, in the order of
 * first asking, so an edit only ever adds columns on the right.
 */
export class FormTable {
  private readonly questions: readonly Field[];

  constructor({ versions }: Pick<CustomForm, 'versions'>) {
    this.questions = versions
      .flat()
      .filter(
        (field, index, all) => all.findIndex((other) => isSameQuestion(field, other)) === index,
      );
  }

  get header(): string[] {
    return [
      'submission_id',
      'submitted_at',
      'updated_at',
      'user_id',
      'username',
      ...this.questions.map(({ label }) => label),
    ];
  }

  row(submission: NamedSubmission): string[] {
    const { answers, createdAt, updatedAt, userId, username } = submission;
    const values = this.questions.map(
      (question) => answers.find((answer) => isSameQuestion(answer, question))?.value ?? '',
    );
    return [
      submission.id,
      createdAt.toISOString(),
      updatedAt.toISOString(),
      userId,
      username ?? '',
      ...values,
    ];
  }
}

export function isSameQuestion(
  a: Pick<Field, 'key' | 'label'>,
  b: Pick<Field, 'key' | 'label'>,
): boolean {
  return a.key === b.key && a.label === b.label;
}

/** Excel reads digits as a number, quoted or not: it keeps 15 of them, and no leading zero. */
const SPOILED_AS_NUMBER = /^(\d{12,}|0\d+)$/;

/** The apostrophe makes the cell text. `="…"` would look neater, but it is a formula. */
export function csvOf(table: FormTable, submissions: readonly NamedSubmission[]): Buffer {
  const rows = submissions.map((submission) =>
    table.row(submission).map((cell) => (SPOILED_AS_NUMBER.test(cell) ? `'${cell}` : cell)),
  );
  return toCsv(table.header, rows);
}
