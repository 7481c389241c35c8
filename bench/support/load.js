import { Agent, request } from 'node:http';
import { OPERATOR_KEY } from './child.js';

const agent = new Agent({ keepAlive: true });

/** A request with the operator's key that must succeed. */
export function call(galvan, method, path, body) {
  const headers = {
    authorization: `Bearer ${OPERATOR_KEY}`,
    ...(body && { 'content-type': 'application/json' }),
  };
  return new Promise((resolve, reject) => {
    const sent = request(galvan.url + path, { method, headers, agent }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      if (response.statusCode < 300) resolve(JSON.parse(text));
      else reject(new Error(`${method} ${path}: ${text}`));
    });
    sent.on('error', reject).end(body && JSON.stringify(body));
  });
}

/** How often a second the work gets done by 16 callers, after a second of warming up. */
export async function rateOf(work, seconds = 3) {
  let done = 0;
  const runFor = (length) => {
    const end = performance.now() + length * 1000;
    return Promise.all(
      Array.from({ length: 16 }, async () => {
        while (performance.now() < end) await work((done += 1));
      }),
    );
  };
  await runFor(1);
  const [before, startedAt] = [done, performance.now()];
  await runFor(seconds);
  return (done - before) / ((performance.now() - startedAt) / 1000);
}

export function perSecond(rate) {
  return `${Math.round(rate).toLocaleString('en-US')}/s`;
}

export function atLeast(what, share, least) {
  return {
    what,
    figure: `${Math.round(share * 100)}%`,
    target: `${least * 100}%`,
    isMet: share >= least,
  };
}
