/** A VarInt has seven bits in each of at most five bytes, the lowest first. */
const MAX_VARINT_BYTES = 5;
/** A status is at most 32,767 characters, its icon included. Modded servers send more. */
const MAX_PACKET_BYTES = 256 * 1024;
/** That of 1.21. Any server reports its own, but some hang up on the customary -1. */
const PROTOCOL = 767;
const STATUS_STATE = 1;

export class NotMinecraft extends Error {
  constructor() {
    super('What answered is no Minecraft Java server.');
  }
}

function varInt(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varInt(value >>> 7)];
}

function withLength(bytes: readonly number[]): number[] {
  return [...varInt(bytes.length), ...bytes];
}

/** The handshake, then the request for the status. Both have the packet id 0. */
export function statusRequest(host: string, port: number): Buffer {
  const address = [...withLength([...Buffer.from(host)]), port >> 8, port & 0xff];
  const handshake = [0, ...varInt(PROTOCOL), ...address, STATUS_STATE];
  return Buffer.from([...withLength(handshake), ...withLength([0])]);
}

/** What a length prefix covers, or nothing while some of it is still to come. */
function readSized(bytes: Buffer): Buffer | undefined {
  let length = 0;
  for (const [index, byte] of bytes.subarray(0, MAX_VARINT_BYTES).entries()) {
    length += (byte & 0x7f) * 2 ** (7 * index);
    if (length > MAX_PACKET_BYTES) throw new NotMinecraft();
    const end = index + 1 + length;
    if (byte < 0x80) return bytes.length >= end ? bytes.subarray(index + 1, end) : undefined;
  }
  if (bytes.length >= MAX_VARINT_BYTES) throw new NotMinecraft();
  return undefined;
}

/** The JSON of a status reply, or nothing while the packet is incomplete. */
export function readStatusReply(received: Buffer): string | undefined {
  const packet = readSized(received);
  if (!packet) return undefined;
  const json = packet[0] === 0 ? readSized(packet.subarray(1)) : undefined;
  if (!json) throw new NotMinecraft();
  return json.toString();
}
