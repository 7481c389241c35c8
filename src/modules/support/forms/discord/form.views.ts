import {
  arg,
  button,
  card,
  type Card,
  channelMention,
  defineComponent,
  escapeText,
  type Message,
  modal,
  plural,
  type Reply,
  row,
  type TextField,
  timeTag,
  type Use,
  userMention,
} from '../../../../platform/index.js';
import { maxLengthOf } from '../fields.js';
import type { CustomForm, Submission } from '../forms.entities.js';
import { type CountedForm, fieldsOf } from '../http/forms.schemas.js';
import type { Filled } from '../submissions.service.js';

const onForm = { access: 'member', args: { formId: arg.id } } as const;

export const fillButton = defineComponent({ name: 'form.fill', ...onForm });
export const refillButton = defineComponent({ name: 'form.refill', ...onForm });
export const checkButton = defineComponent({ name: 'form.check', ...onForm });
export const closeButton = defineComponent({ name: 'form.close', ...onForm, access: 'admin' });
export const amendButton = defineComponent({
  name: 'form.amend',
  access: 'member',
  args: { submissionId: arg.id },
});
export const filledModal = defineComponent({
  name: 'form.filled',
  access: 'member',
  args: { formId: arg.id, version: arg.integer },
});
export const refilledModal = defineComponent({
  name: 'form.refilled',
  access: 'member',
  args: { submissionId: arg.id, version: arg.integer },
});

function rulesOf({ isOpen, maxSubmissions, allowRefill }: CustomForm): string {
  return [
    isOpen ? 'Open' : 'Closed',
    maxSubmissions === 0
      ? 'any number of submissions'
      : `${plural(maxSubmissions, 'submission')} each`,
    allowRefill ? 'answers can be changed' : 'answers are final',
  ].join(' · ');
}

export function formPanelView(form: CustomForm): Message {
  const args = { formId: form.id };
  const disabled = !form.isOpen;
  const buttons = [
    button(fillButton.id(args), 'Fill Out Form', { style: 'primary', disabled }),
    ...(form.allowRefill ? [button(refillButton.id(args), 'Re-fill Form', { disabled })] : []),
    button(checkButton.id(args), 'Check My Submission'),
    ...(form.allowCloseButton && form.isOpen
      ? [button(closeButton.id(args), 'Close Form', { style: 'danger' })]
      : []),
  ];
  return card(
    {
      title: escapeText(form.title),
      description: form.description,
      footer: { text: rulesOf(form) },
    },
    row(...buttons),
  );
}

/** Its custom id names the fields' version, so an edit while someone is typing loses nothing. */
export function questionsModal(form: CustomForm, earlier?: Submission): Reply {
  const version = form.versions.length - 1;
  const inputs = fieldsOf(form).map((field, index): [string, TextField] => [
    `q${index}`,
    {
      label: field.label,
      max: maxLengthOf(field),
      multiline: field.multiline,
      optional: !field.required,
      value: earlier?.answers.find(({ key }) => key === field.key)?.value,
    },
  ]);
  const customId = earlier
    ? refilledModal.id({ submissionId: earlier.id, version })
    : filledModal.id({ formId: form.id, version });
  return modal(customId, form.title, Object.fromEntries(inputs));
}

/** What `questionsModal` brought back. */
export function filledIn({ versions }: CustomForm, version: number, { fields }: Use): Filled {
  const typed = (versions[version] ?? []).map(({ key }, index): [string, string] => [
    key,
    fields[`q${index}`] ?? '',
  ]);
  return { version, typed: Object.fromEntries(typed) };
}

export function submissionCard(title: string, submission: Submission): Card {
  const { answers, createdAt, updatedAt, userId } = submission;
  const changed = updatedAt > createdAt ? ` · changed ${timeTag(updatedAt, 'f')}` : '';
  return {
    title: escapeText(title),
    description: `${userMention(userId)} · ${timeTag(createdAt, 'f')}${changed}`,
    fields: answers.map(({ label, value }) => ({
      name: escapeText(label),
      value: escapeText(value) || '*Left empty*',
    })),
  };
}

export function ownSubmissionView(form: CustomForm, submission: Submission): Message {
  const amend = row(button(amendButton.id({ submissionId: submission.id }), 'Change answers'));
  return card(
    submissionCard(form.title, submission),
    ...(form.isOpen && form.allowRefill ? [amend] : []),
  );
}

export function formSummary(form: CountedForm): string {
  return `**${escapeText(form.title)}** · \`${form.id}\` · ${channelMention(form.channelId)}\n${plural(form.submissionCount, 'submission')} · ${rulesOf(form)}`;
}
