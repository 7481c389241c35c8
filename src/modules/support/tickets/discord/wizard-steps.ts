import type { ChannelType } from 'discord-api-types/v10';
import type { z } from 'zod';
import {
  type Answers,
  button,
  type Card,
  channelMention,
  channelSelect,
  type ControlIds,
  escapeText,
  idsIn,
  MAX_CHOICES,
  modal,
  parseInput,
  roleMention,
  roleSelect,
  type Row,
  row,
  type TextField,
  truncate,
  type WizardStep,
} from '../../../../platform/index.js';

/** One answer of a wizard, with the control that changes it. */
export type Question = { readonly key: string; readonly label: string } & (
  | { readonly kind: 'roles' | 'switch' }
  | { readonly kind: 'channel'; readonly types: readonly ChannelType[] }
  | { readonly kind: 'text' | 'number'; readonly schema: z.ZodType; readonly max: number }
);

function shown({ kind, key }: Question, answers: Answers): string {
  const value = answers[key];
  if (kind === 'switch') return value ? 'On' : 'Off';
  if (kind === 'roles') return idsIn(value).map(roleMention).join(' ') || 'None';
  if (kind === 'channel') return idsIn(value).map(channelMention).join(' ') || 'None';
  return escapeText(truncate(typedOf(value), 300)) || 'None';
}

function typedOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

function summary(description: string, questions: readonly Question[], answers: Answers): Card {
  return {
    description,
    fields: questions.map((question) => ({
      name: question.label,
      value: shown(question, answers),
      inline: true,
    })),
  };
}

function menuFor(question: Question, answers: Answers, idOf: ControlIds): Row[] {
  const picking = { placeholder: question.label, min: 0, selected: idsIn(answers[question.key]) };
  if (question.kind === 'roles')
    return [row(roleSelect(idOf(question.key), { ...picking, max: MAX_CHOICES }))];
  return question.kind === 'channel'
    ? [row(channelSelect(idOf(question.key), picking, question.types))]
    : [];
}

/** Each menu has a row. The switches share one with a button that opens the typed answers. */
export function askStep(
  title: string,
  description: string,
  questions: readonly Question[],
): WizardStep {
  const typed = questions.filter((question) => 'schema' in question);
  return {
    title,
    view(answers, idOf) {
      const buttons = questions
        .filter(({ kind }) => kind === 'switch')
        .map(({ key, label }) =>
          button(idOf(key), `${label}: ${answers[key] ? 'on' : 'off'}`, {
            style: answers[key] ? 'success' : 'secondary',
          }),
        );
      if (typed.length > 0) buttons.push(button(idOf('edit'), 'Edit', { style: 'primary' }));
      const menus = questions.flatMap((question) => menuFor(question, answers, idOf));
      return {
        card: summary(description, questions, answers),
        rows: buttons.length > 0 ? [...menus, row(...buttons)] : menus,
      };
    },
    take(answers, { control, values, fields, idOf }) {
      if (control === 'edit') {
        const inputs = typed.map(({ key, label, max, schema }): [string, TextField] => [
          key,
          {
            label,
            max,
            multiline: max > 200,
            optional: schema.safeParse(null).success,
            value: typedOf(answers[key]),
          },
        ]);
        return { reply: modal(idOf('typed'), title, Object.fromEntries(inputs)) };
      }
      if (control === 'typed') {
        const read = typed.map(({ key, kind, label, schema }): [string, unknown] => {
          const given = fields[key]?.trim() ?? '';
          return [
            key,
            parseInput(
              schema,
              given === '' ? null : kind === 'number' ? Number(given) : given,
              label,
            ),
          ];
        });
        return { answers: Object.fromEntries(read) };
      }
      const kind = questions.find(({ key }) => key === control)?.kind;
      if (kind === 'switch') return { answers: { [control]: !answers[control] } };
      return {
        answers: kind ? { [control]: kind === 'roles' ? values : (values[0] ?? null) } : {},
      };
    },
  };
}

export function reviewStep(description: string, questions: readonly Question[]): WizardStep {
  return {
    title: 'Review',
    view: (answers) => ({ card: summary(description, questions, answers) }),
  };
}
