import { defineCommand, idOption, option, type Suggestion } from '../../../../platform/index.js';
import { typedFields } from '../fields.js';
import type { CustomForm } from '../forms.entities.js';
import { formBody, MAX_DESCRIPTION, MAX_PER_MEMBER, MAX_TITLE } from '../http/forms.schemas.js';

const access = 'admin';
const form_id = idOption('The form: search its title');
const title = option.parsed('Its title', formBody.shape.title, MAX_TITLE);
const description = option.text('What its panel says', MAX_DESCRIPTION);
const fields = option.parsed(
  'Up to five: name:Full name|why+:A long answer|site?:An optional one',
  typedFields,
  500,
);
const rules = {
  max_submissions: option
    .integer('For each member. 0 is no limit', { min: 0, max: MAX_PER_MEMBER })
    .optional(),
  allow_refill: option.boolean('Whether members can change their answers').optional(),
  allow_close_button: option
    .boolean('Whether the panel has a button with which admins close it')
    .optional(),
};

export const createForm = defineCommand({
  name: 'form create',
  description: 'Make a form, and post its panel here',
  access,
  aliases: ['createform'],
  options: { title, description, fields, ...rules },
});

export const editForm = defineCommand({
  name: 'form edit',
  description: 'Change, close or reopen a form. Earlier answers stay as they are',
  access,
  aliases: ['editform'],
  options: {
    form_id,
    title: title.optional(),
    description: description.optional(),
    fields: fields.optional(),
    ...rules,
    open: option.boolean('Whether it takes answers').optional(),
  },
});

export const listForms = defineCommand({
  name: 'form list',
  description: "List this server's forms",
  access,
  aliases: ['listforms'],
});

export const viewSubmissions = defineCommand({
  name: 'form submissions',
  description: 'Read the answers to a form',
  access,
  aliases: ['viewsubmissions'],
  options: { form_id },
});

export const exportForm = defineCommand({
  name: 'form export',
  description: 'Get the answers to a form as a CSV file',
  access,
  aliases: ['exportform'],
  options: { form_id },
});

export const resendForm = defineCommand({
  name: 'form resend',
  description: "Post a form's panel again",
  access,
  aliases: ['resendform'],
  options: {
    form_id,
    channel: option.channel('Where. By default, here').optional(),
    update_form_data: option.boolean('Move the panel there, in place of adding a copy').optional(),
  },
});

export function suggestForms(forms: readonly CustomForm[], typed: string): Suggestion[] {
  return forms
    .filter((form) => `${form.id} ${form.title}`.toLowerCase().includes(typed.toLowerCase()))
    .map((form) => ({ name: form.title, value: form.id }));
}
