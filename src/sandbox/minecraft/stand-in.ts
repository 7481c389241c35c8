import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';

const SAMPLE_SIZE = 12;
const KEPT_HANDSHAKES = 100;

export interface Handshake {
  readonly protocol: number;
  readonly host: string;
  readonly port: number;
  readonly nextState: number;
}

/** Reads a packet's fields in turn. It throws past the end. */
class Reader {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  varInt(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.take(1).readUInt8();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  }

  take(count: number): Buffer {
    if (this.at + count > this.bytes.length) throw new RangeError('More is to come.');
    return this.bytes.subarray(this.at, (this.at += count));
  }

  sized(): Buffer {
    return this.take(this.varInt());
  }
}

function sized(bytes: Buffer): Buffer {
  const prefix: number[] = [];
  let rest = bytes.length;
  for (; rest >= 0x80; rest >>= 7) prefix.push((rest & 0x7f) | 0x80);
  return Buffer.concat([Buffer.from([...prefix, rest]), bytes]);
}

/** A handshake with the status request after it, or nothing until both have come. */
function readRequest(received: Buffer): Handshake | undefined {
  try {
    const stream = new Reader(received);
    const first = new Reader(stream.sized());
    if (first.varInt() !== 0 || new Reader(stream.sized()).varInt() !== 0) return undefined;
    return {
      protocol: first.varInt(),
      host: first.sized().toString(),
      port: first.take(2).readUInt16BE(),
      nextState: first.varInt(),
    };
  } catch {
    return undefined;
  }
}

/** A Java Edition server on loopback, as far as the Server List Ping goes. */
export class MinecraftStandIn {
  port = 0;
  players = ['amber_fox', 'copper_owl', 'jade_koi'];
  /** Replaces parts of the status. */
  overrides: object = {};
  /** Takes the connection over, to answer as no sound server would. */
  misbehave: ((socket: Socket, reply: Buffer) => void) | undefined;
  readonly handshakes: Handshake[] = [];
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((socket) => this.serve(socket));

  /** After `close`, it comes back on the same port. */
  async listen(): Promise<void> {
    await once(this.server.listen(this.port, '127.0.0.1'), 'listening');
    const address = this.server.address();
    if (typeof address === 'object') this.port = address?.port ?? 0;
  }

  async close(): Promise<void> {
    for (const socket of this.sockets) socket.destroy();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private serve(socket: Socket): void {
    this.sockets.add(socket);
    let received = Buffer.alloc(0);
    socket.on('close', () => this.sockets.delete(socket));
    socket.on('error', () => socket.destroy());
    socket.on('data', (chunk: Buffer) => {
      received = Buffer.concat([received, chunk]);
      const handshake = readRequest(received);
      if (!handshake) return;
      if (this.handshakes.push(handshake) > KEPT_HANDSHAKES) this.handshakes.shift();

      // The connection stays open after the reply: a real server waits for the optional ping.
      if (handshake.nextState !== 1 || handshake.protocol < 0) socket.destroy();
      else if (this.misbehave) this.misbehave(socket, this.reply());
      else socket.write(this.reply());
    });
  }

  private reply(): Buffer {
    const sample = this.players.slice(0, SAMPLE_SIZE).map((name) => ({ name, id: randomUUID() }));
    const status = {
      version: { name: '1.21.4', protocol: 769 },
      players: { max: 40, online: this.players.length, ...(sample.length > 0 && { sample }) },
      description: { text: '§6Arcade ', extra: [{ text: 'Survival', bold: true }, ' world'] },
      ...this.overrides,
    };
    return sized(Buffer.concat([Buffer.of(0), sized(Buffer.from(JSON.stringify(status)))]));
  }
}
