import { storable } from '../../../platform/index.js';
import type { Question } from '../campaigns/campaign.js';

export const LONGEST_ANSWER = 1000;

/** Kept with its question's words, so that a later edit of the survey changes no answer. */
export interface Answer {
  readonly question: string;
  readonly values: string[];
}

/** A posted form. Question n is the field `qn`, and a choice is sent as its number. */
export type Form = Readonly<Record<string, string | string[] | undefined>>;

export interface Reply extends Answer {
  readonly fault?: string;
}

function replyTo({ prompt, type, options, required }: Question, sent: string[]): Reply {
  const typed = sent.map((text) => storable(text).replaceAll('\r\n', '\n').trim()).filter(Boolean);
  const values = type === 'text' ? typed : options.filter((_, n) => typed.includes(String(n)));
  const reply = { question: prompt, values };

  if (values.length !== typed.length || (values.length > 1 && type !== 'multiple_choice')) {
    return { ...reply, fault: 'Pick from the answers that are offered.' };
  }
  if (values.some((value) => value.length > LONGEST_ANSWER)) {
    return { ...reply, fault: `Keep this to ${LONGEST_ANSWER} characters.` };
  }
  return required && values.length === 0 ? { ...reply, fault: 'This needs an answer.' } : reply;
}

export function readForm(questions: readonly Question[], form: Form): Reply[] {
  return questions.map((question, index) => replyTo(question, [form[`q${index}`] ?? []].flat()));
}
