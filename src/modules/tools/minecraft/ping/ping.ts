import { connect } from 'node:net';
import { SECOND, Unreachable } from '../../../../platform/index.js';
import { NotMinecraft, readStatusReply, statusRequest } from './packets.js';
import { readReport, type Report } from './report.js';

export interface Target {
  /** What to dial. From a tenant's name, it is an IP address that the guard has admitted. */
  readonly address: string;
  readonly port: number;
  /** For the handshake: a proxy picks the server by it. */
  readonly name: string;
}

/** One Server List Ping. The time limit is for all of it, so a trickle cannot hold a worker. */
export async function ping(
  { address, port, name }: Target,
  timeoutMs = 5 * SECOND,
): Promise<Report> {
  const signal = AbortSignal.timeout(timeoutMs);
  const socket = connect({ host: address, port, signal });
  socket.write(statusRequest(name, port));
  try {
    let received = Buffer.alloc(0);
    const chunks: AsyncIterable<Buffer> = socket;
    for await (const chunk of chunks) {
      received = Buffer.concat([received, chunk]);
      const json = readStatusReply(received);
      if (json !== undefined) return readReport(json);
    }
  } catch (error) {
    if (error instanceof NotMinecraft) throw new Unreachable(error.message);
    throw new Unreachable(
      signal.aborted ? 'It did not answer in time.' : 'It takes no connections.',
    );
  } finally {
    socket.destroy();
  }
  throw new Unreachable('It hung up without giving its status.');
}
