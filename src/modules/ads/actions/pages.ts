import type { FastifyReply } from 'fastify';

/** Markup that is safe to send. Anything else is escaped where it is put in. */
export class Html {
  constructor(readonly markup: string) {}
}

type Part = Html | string | number | false | undefined | readonly Html[];

function render(part: Part): string {
  if (part === false || part === undefined) return '';
  if (part instanceof Html) return part.markup;
  if (typeof part === 'object') return part.map(render).join('');
  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(strings: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(strings.map((literal, index) => literal + render(parts[index])).join(''));
}

const STYLE = new Html(`
  :root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif; accent-color: #4752c4 }
  main { max-width: 36rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
  fieldset { border: 1px solid #8886; border-radius: .5rem; margin: 1.25rem 0; padding: .5rem 1rem 1rem }
  legend { font-weight: 600; padding: 0 .25rem }
  label { display: block; padding: .3rem 0 }
  textarea { box-sizing: border-box; width: 100%; font: inherit }
  button { font: inherit; color: #fff; background: #4752c4; border: 0; border-radius: .5rem; padding: .6rem 1.4rem }
  [role=alert] { color: light-dark(#b3261e, #ffb4ab); margin: .25rem 0 }`);

export interface Page {
  readonly status: number;
  readonly title: string;
  readonly body: Html;
}

export const LINK_GONE: Page = {
  status: 404,
  title: 'This link leads nowhere',
  body: html`<p>The ad was taken down, or the link is not complete.</p>`,
};

/** The address holds a token, so it is neither cached nor passed on. */
export function keepPrivate(reply: FastifyReply): void {
  reply.header('cache-control', 'no-store').header('referrer-policy', 'no-referrer');
  reply.header('x-robots-tag', 'noindex, nofollow');
}

export function showPage(reply: FastifyReply, { status, title, body }: Page): string {
  keepPrivate(reply);
  reply.status(status).type('text/html; charset=utf-8');
  reply.header(
    'content-security-policy',
    "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'",
  );
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}</title>
        <style>
          ${STYLE}
        </style>
      </head>
      <body>
        <main>
          <h1>${title}</h1>
          ${body}
        </main>
      </body>
    </html>`.markup;
}
