import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Stands between Galvan and a loopback server, so that a test can take the server away. */
export async function tcpRelay(target) {
  const { hostname, port } = new URL(target);
  const sockets = new Set();
  let isUp = true;

  const server = createServer((near) => {
    if (!isUp) return near.destroy();
    const far = connect(Number(port), hostname);
    for (const [socket, other] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(socket);
      socket.setNoDelay().pipe(other);
      socket.on('error', () => other.destroy()).on('close', () => sockets.delete(socket));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const cut = () => {
    isUp = false;
    for (const socket of sockets) socket.destroy();
  };
  return {
    url: target.replace(`:${port}`, `:${server.address().port}`),
    cut,
    restore: () => (isUp = true),
    close: () => {
      cut();
      server.close();
    },
  };
}
