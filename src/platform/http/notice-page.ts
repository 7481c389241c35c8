import escapeHtml from 'escape-html';

export interface NoticeAction {
  readonly label: string;
  readonly url: string;
  /** A link, unless given. */
  readonly method?: 'post';
}

export interface Notice {
  /** The route's own, unless given. */
  readonly status?: number;
  readonly title: string;
  readonly paragraphs: readonly string[];
  /** Goes in as it is, below the paragraphs: escape what it holds. */
  readonly markup?: string;
  /** The first stands out. */
  readonly actions?: readonly NoticeAction[];
}

export const NOTICE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy':
    "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

const STYLE = `
  :root { color-scheme: light dark; font: 17px/1.5 system-ui, sans-serif }
  main { max-width: 32rem; margin: 12vh auto; padding: 0 1.25rem }
  h1 { font-size: 1.6rem; line-height: 1.25 }
  h2 { font-size: 1.2rem; margin-top: 2rem }
  h3 { font-size: 1rem; margin-bottom: 0 }
  h3 + p { margin: 0 }
  small { display: block }
  details { border-bottom: 1px solid #8884; padding: .4rem 0 }
  summary { cursor: pointer }
  footer { display: flex; flex-wrap: wrap; gap: .25rem 1.25rem; margin-top: 3rem; font-size: .8rem }
  footer a { color: inherit }
  nav { display: flex; flex-wrap: wrap; gap: .6rem; margin-top: 1.75rem }
  nav a, nav button {
    display: block; padding: .6rem 1.1rem; border: 1px solid #8888; border-radius: .5rem;
    background: none; color: inherit; font: inherit; text-decoration: none; cursor: pointer }
  nav > a:first-child, nav > :first-child button { background: #4752c4; color: #fff }`;

function actionOf({ label, url, method }: NoticeAction): string {
  return method
    ? `<form method="post" action="${escapeHtml(url)}"><button>${escapeHtml(label)}</button></form>`
    : `<a href="${escapeHtml(url)}">${escapeHtml(label)}</a>`;
}

/** A page that tells a person one thing. It names no product, so it suits a white label. */
export function noticePage(
  { title, paragraphs, markup = '', actions = [] }: Notice,
  footer: readonly NoticeAction[] = [],
): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
<main>
<h1>${escapeHtml(title)}</h1>
${paragraphs.map((paragraph) => `<p>${escapeHtml(paragraph)}</p>`).join('\n')}
${markup}
<nav>${actions.map(actionOf).join('')}</nav>
<footer>${footer.map(actionOf).join('')}</footer>
</main>
</html>`;
}
