import { z } from 'zod';
import { defineEvent, id, text, timestamp } from '../../../../platform/index.js';
import { type Field, fieldList } from '../fields.js';
import { CustomForm, type Submission } from '../forms.entities.js';

export const MAX_TITLE = 100;
export const MAX_DESCRIPTION = 2000;
export const MAX_PER_MEMBER = 1000;

const terms = {
  title: text(MAX_TITLE).trim().min(1, 'must not be empty'),
  description: text(MAX_DESCRIPTION),
  fields: fieldList,
  max_submissions: z
    .int()
    .min(0)
    .max(MAX_PER_MEMBER)
    .meta({ description: 'For each member. 0 is no limit.' }),
  allow_refill: z.boolean(),
  allow_close_button: z.boolean(),
};

export const formBody = z.strictObject({
  ...terms,
  max_submissions: terms.max_submissions.default(0),
  allow_refill: terms.allow_refill.default(true),
  allow_close_button: terms.allow_close_button.default(true),
  channel_id: id,
});
export type FormTerms = z.infer<typeof formBody>;

export const formPatch = z.strictObject({ ...terms, open: z.boolean() }).partial();
export type FormChanges = z.infer<typeof formPatch>;

export const formSchema = z
  .object({
    id,
    title: z.string(),
    description: z.string(),
    fields: z.array(
      z.object({
        key: z.string(),
        label: z.string(),
        required: z.boolean(),
        multiline: z.boolean(),
      }),
    ),
    max_submissions: z.int(),
    allow_refill: z.boolean(),
    allow_close_button: z.boolean(),
    open: z.boolean(),
    channel_id: id,
    submission_count: z.int(),
    created_at: timestamp,
  })
  .meta({ id: 'Form' });

export interface CountedForm extends CustomForm {
  readonly submissionCount: number;
}

export function fieldsOf({ versions }: CustomForm): Field[] {
  return versions.at(-1) ?? [];
}

export function presentForm(form: CountedForm): z.input<typeof formSchema> {
  return {
    id: form.id,
    title: form.title,
    description: form.description,
    fields: fieldsOf(form),
    max_submissions: form.maxSubmissions,
    allow_refill: form.allowRefill,
    allow_close_button: form.allowCloseButton,
    open: form.isOpen,
    channel_id: form.channelId,
    submission_count: form.submissionCount,
    created_at: form.createdAt.toISOString(),
  };
}

export const submissionSchema = z
  .object({
    id,
    form_id: id,
    user_id: id,
    answers: z.array(z.object({ key: z.string(), label: z.string(), value: z.string() })),
    created_at: timestamp,
    updated_at: timestamp,
  })
  .meta({ id: 'FormSubmission' });

export function presentSubmission(submission: Submission): z.input<typeof submissionSchema> {
  return {
    id: submission.id,
    form_id: submission.formId,
    user_id: submission.userId,
    answers: submission.answers,
    created_at: submission.createdAt.toISOString(),
    updated_at: submission.updatedAt.toISOString(),
  };
}

export const formCreated = defineEvent({
  type: 'form.created',
  summary: 'A form was made',
  data: formSchema,
});
export const formUpdated = defineEvent({
  type: 'form.updated',
  summary: 'A form was edited, closed or reopened',
  data: formSchema,
});
export const formDeleted = defineEvent({
  type: 'form.deleted',
  summary: 'A form was deleted with its submissions',
  data: z.object({ form_id: id }),
});
export const formSubmitted = defineEvent({
  type: 'form.submitted',
  summary: 'A member filled in a form',
  data: submissionSchema,
});
export const formRefilled = defineEvent({
  type: 'form.refilled',
  summary: 'A member changed their answers',
  data: submissionSchema,
});
