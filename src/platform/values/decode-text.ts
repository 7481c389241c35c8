const SAMPLE_BYTES = 400;

/** By its byte-order mark, or else by what the bytes look like. */
function encodingOf(file: Uint8Array): string {
  if (file[0] === 0xff && file[1] === 0xfe) return 'utf-16le';
  if (file[0] === 0xfe && file[1] === 0xff) return 'utf-16be';

  const sample = file.subarray(0, SAMPLE_BYTES);
  const nulsAt = (parity: number): number =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (nulsAt(1) > sample.length / 4) return 'utf-16le';
  return nulsAt(0) > sample.length / 4 ? 'utf-16be' : 'utf-8';
}

/** Only ASCII is kept of a file, so a wrong guess among single-byte code pages can change nothing. */
export function decode(file: Uint8Array): string {
  let text: string;
  try {
    text = new TextDecoder(encodingOf(file), { fatal: true }).decode(file);
  } catch {
    text = new TextDecoder('windows-1252').decode(file);
  }
  const whole = text.replace(/^(\ufeff|ï»¿)+/, '');
  // Old Windows tools end a file with Ctrl-Z.
  return whole.endsWith('\x1a') ? whole.slice(0, -1) : whole;
}
