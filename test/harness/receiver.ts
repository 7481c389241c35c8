import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { onTestFinished } from 'vitest';

/** A webhook receiver on loopback, for one test. `answer` gives a status, or `[status, headers, body]`. */
export async function startReceiver(answer = () => 200) {
  const receiver = {
    answer,
    requests: [],
    /** Every event so far. It throws for one that the secret does not verify. */
    events: (secret) =>
      receiver.requests.map(({ body, headers }) => new Webhook(secret).verify(body, headers)),
  };
  const server = createServer(async (request, response) => {
    const seen = { path: request.url, headers: request.headers, body: await text(request) };
    receiver.requests.push(seen);
    const [status, headers, body] = [await receiver.answer(seen)].flat();
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  const { port } = server.address();
  return Object.assign(receiver, { port, url: `http://127.0.0.1:${port}/hook` });
}
