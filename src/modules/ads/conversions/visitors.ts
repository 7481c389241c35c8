import type { FastifyRequest } from 'fastify';

/** Link unfurlers and crawlers name themselves. "Cubot" is a make of phone. */
const ROBOT =
  /(?<!cu)bot\b|crawl|spider|preview|facebookexternalhit|whatsapp|embedly|iframely|mastodon|slack-img/i;
const PURPOSE_HEADERS = ['sec-purpose', 'purpose', 'x-purpose', 'x-moz'];

/** False for what fetches a link that nobody has pressed. */
export function isPerson({ method, headers }: Pick<FastifyRequest, 'method' | 'headers'>): boolean {
  return (
    method === 'GET' &&
    !ROBOT.test(headers['user-agent'] ?? '') &&
    !PURPOSE_HEADERS.some((name) => /prefetch|prerender|preview/i.test(String(headers[name])))
  );
}
