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
