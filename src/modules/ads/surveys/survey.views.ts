import { html, type Html, LINK_GONE, type Page } from '../actions/pages.js';
import type { Campaign, Question } from '../campaigns/campaign.js';
import { LONGEST_ANSWER, type Reply } from './answers.js';
import type { Sitting } from './surveys.js';

const FORM_STATUS = { open: 200, faulty: 400, changed: 409 };

function inputsFor({ type, options, required, prompt }: Question, name: string, values: string[]) {
  const needed = required && type !== 'multiple_choice' && html`required`;
  if (type === 'text') {
    const limits = html`rows="3" maxlength="${LONGEST_ANSWER}" ${needed}`;
    return [
      html`<textarea name="${name}" aria-label="${prompt}" ${limits}>${values[0]}</textarea>`,
    ];
  }
  const kind = type === 'single_choice' ? 'radio' : 'checkbox';
  return options.map((option, index) => {
    const checked = values.includes(option) && html`checked`;
    const input = html`<input
      type="${kind}"
      name="${name}"
      value="${index}"
      ${needed}
      ${checked}
    />`;
    return html`<label>${input} ${option}</label>`;
  });
}

function fieldFor(question: Question, index: number, reply: Reply | undefined): Html {
  return html`<fieldset>
    <legend>${question.prompt}${!question.required && ' (optional)'}</legend>
    ${reply?.fault && html`<p role="alert">${reply.fault}</p>`}
    ${inputsFor(question, `q${index}`, reply?.values ?? [])}
  </fieldset>`;
}

function thanks({ approvedUrl }: Campaign): Page {
  const onward = approvedUrl ? html`<p><a href="${approvedUrl}">Visit the advertiser</a></p>` : '';
  return {
    status: 200,
    title: 'Thank you',
    body: html`<p>Your answers were received.</p>
      ${onward}`,
  };
}

export function surveyPage(sitting: Sitting): Page {
  if (!('campaign' in sitting)) {
    if (sitting.state === 'unknown') return LINK_GONE;
    return {
      status: 410,
      title: 'This survey is closed',
      body: html`<p>It takes no answers now.</p>`,
    };
  }
  if (sitting.state === 'done') return thanks(sitting.campaign);

  const { state, campaign, replies = [] } = sitting;
  const body = html`<p>The advertiser gets your answers, and is not told who you are.</p>
    ${state === 'changed' && html`<p role="alert">The questions have changed. Please answer again.</p>`}
    <form method="post">
      <input type="hidden" name="revision" value="${campaign.revision}" />
      ${campaign.questions.map((question, index) => fieldFor(question, index, replies[index]))}
      <button>Send answers</button>
    </form>`;
  return { status: FORM_STATUS[state], title: 'A short survey', body };
}
