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

export const CALLERS = 16;

/** How often a second the callers get the work done, after as long again of warming up. */
export async function rateOf(work, seconds = 10) {
  let done = 0;
  const runFor = (length) => {
    const end = performance.now() + length * 1000;
    return Promise.all(
      Array.from({ length: CALLERS }, async (_, caller) => {
        while (performance.now() < end) await work((done += 1), caller);
      }),
    );
  };
  await runFor(seconds);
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
