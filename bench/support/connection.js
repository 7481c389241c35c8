import { once } from 'node:events';
import { connect } from 'node:net';

/**
 * One keep-alive HTTP connection with one request at a time. It does far less than `fetch`, so
 * that the load does not take the processor from what it measures.
 */
export class HttpConnection {
  static async open(url) {
    const { hostname, port } = new URL(url);
    const socket = connect({ host: hostname, port, noDelay: true });
    await once(socket, 'connect');
    return new HttpConnection(socket);
  }

  constructor(socket) {
    this.socket = socket.setEncoding('latin1');
    let received = '';
    socket.on('data', (chunk) => {
      received += chunk;
      const bodyAt = received.indexOf('\r\n\r\n') + 4;
      const length = Number(/content-length: (\d+)/i.exec(received)?.[1]);
      if (bodyAt < 4 || received.length < bodyAt + length) return;
      this.pending.resolve(JSON.parse(received.slice(bodyAt)));
      received = '';
    });
    socket.on('error', (error) => this.pending?.reject(error));
  }

  /** Returns the reply's JSON. Without a body, it is a GET. */
  send(path, key, body) {
    const json = body ? JSON.stringify(body) : '';
    const head = [
      `${body ? 'POST' : 'GET'} ${path} HTTP/1.1`,
      'host: localhost',
      ...(key ? [`authorization: Bearer ${key}`] : []),
      ...(body
        ? ['content-type: application/json', `content-length: ${Buffer.byteLength(json)}`]
        : []),
    ];
    this.pending = Promise.withResolvers();
    this.socket.write(`${head.join('\r\n')}\r\n\r\n${json}`);
    return this.pending.promise;
  }

  close() {
    this.socket.destroy();
  }
}
