import escapeHtml from 'escape-html';
import { LINK_GONE, type Page } from '../conversions/pages.js';
import type { Campaign, Question } from '../campaigns/campaign.js';
import { LONGEST_ANSWER, type Reply } from './answers.js';
import type { Sitting } from './surveys.service.js';

const FORM_STATUS = { open: 200, faulty: 400, changed: 409 };

const STYLE = `
  form { accent-color: #4752c4; overflow-wrap: anywhere }
  fieldset { border: 1px solid #8888; border-radius: .5rem; margin: 1.25rem 0; padding: .5rem 1rem 1rem }
  legend { font-weight: 600; padding: 0 .25rem }
  label { display: block; padding: .3rem 0 }
  textarea { box-sizing: border-box; width: 100%; font: inherit }
  [role=alert] { color: light-dark(#b3261e, #ffb4ab); margin: .25rem 0 }`;

const CLOSED: Page = {
  status: 410,
  title: 'This survey is closed',
  paragraphs: ['It takes no answers now.'],
};

function inputsFor({ type, options, required, prompt }: Question, name: string, values: string[]) {
  const field = `name="${name}" ${required && type !== 'multiple_choice' ? 'required' : ''}`;
  if (type === 'text') {
    const box = `rows="3" maxlength="${LONGEST_ANSWER}" aria-label="${escapeHtml(prompt)}"`;
    return [`<textarea ${field} ${box}>${escapeHtml(values[0] ?? '')}</textarea>`];
  }
  const kind = type === 'single_choice' ? 'radio' : 'checkbox';
  return options.map((option, index) => {
    const choice = `type="${kind}" value="${index}" ${values.includes(option) ? 'checked' : ''}`;
    return `<label><input ${field} ${choice}> ${escapeHtml(option)}</label>`;
  });
}

function fieldFor(question: Question, index: number, reply: Reply | undefined): string {
  return `<fieldset>
    <legend>${escapeHtml(question.prompt)}${question.required ? '' : ' (optional)'}</legend>
    ${reply?.fault ? `<p role="alert">${escapeHtml(reply.fault)}</p>` : ''}
    ${inputsFor(question, `q${index}`, reply?.values ?? []).join('')}
  </fieldset>`;
}

function formFor({ revision, questions }: Campaign, replies: readonly Reply[]): string {
  return `<style>${STYLE}</style>
  <form method="post">
    <input type="hidden" name="revision" value="${revision}">
    ${questions.map((question, index) => fieldFor(question, index, replies[index])).join('')}
    <nav><div><button>Send answers</button></div></nav>
  </form>`;
}

export function surveyPage(sitting: Sitting): Page {
  if (!('campaign' in sitting)) return sitting.state === 'unknown' ? LINK_GONE : CLOSED;
  if (sitting.state === 'done') {
    const url = sitting.campaign.approvedUrl;
    return {
      status: 200,
      title: 'Thank you',
      paragraphs: ['Your answers were received.'],
      actions: url ? [{ label: 'Visit the advertiser', url }] : [],
    };
  }
  return {
    status: FORM_STATUS[sitting.state],
    title: 'A short survey',
    paragraphs: [
      'The advertiser gets your answers, and is not told who you are.',
      ...(sitting.state === 'changed' ? ['The questions have changed. Please answer again.'] : []),
    ],
    markup: formFor(sitting.campaign, sitting.replies ?? []),
  };
}
