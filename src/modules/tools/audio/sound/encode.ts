import { overLimit } from '../audio.errors.js';
import { LIMITS } from '../limits.js';
import type { Format } from '../task.js';
import type { Sound, Studio } from './ffmpeg-session.js';

const CODECS: Record<Format, { readonly options: string; readonly kbps?: number }> = {
  wav: { options: '-c:a pcm_s16le -f wav' },
  flac: { options: '-c:a flac -sample_fmt s16 -f flac' },
  mp3: { options: '-c:a libmp3lame -f mp3', kbps: 192 },
  m4a: { options: '-c:a aac -f ipod', kbps: 192 },
  opus: { options: '-c:a libopus -ar 48000 -f opus', kbps: 128 },
  // Vorbis refuses most fixed rates, so it is given a quality.
  ogg: { options: '-c:a libvorbis -q:a 6 -f ogg' },
};
/** The rates that MP3 has at every sample rate. */
const LOWER_KBPS = [160, 128, 112, 96, 80, 64, 56, 48, 32];
const OVERHEAD = 1.05;

export interface Encoded {
  readonly data: Buffer;
  readonly format: Format;
  readonly note?: string;
}

function write(studio: Studio, sound: Sound, format: Format, kbps?: number): Promise<Buffer> {
  const rate = kbps ? ['-b:a', `${kbps}k`] : [];
  return studio.write('Encoding', sound, [...CODECS[format].options.split(' '), ...rate]);
}

/** In the format asked for if that can be uploaded, and otherwise smaller. */
export async function encode(studio: Studio, sound: Sound, wanted: Format): Promise<Encoded> {
  const fits = (kbps: number): boolean =>
    kbps * 125 * sound.seconds * OVERHEAD <= LIMITS.outputBytes;
  const limit = `${LIMITS.outputBytes / 2 ** 20} MiB`;
  const { kbps: usual } = CODECS[wanted];
  if (usual === undefined || fits(usual)) {
    const data = await write(studio, sound, wanted, usual);
    if (data.length <= LIMITS.outputBytes) return { data, format: wanted };
  }

  const format = usual === undefined ? 'mp3' : wanted;
  for (const kbps of LOWER_KBPS.filter(fits)) {
    const data = await write(studio, sound, format, kbps);
    const note = `It would be over Discord's ${limit}, so it is ${format.toUpperCase()} at ${kbps} kbit/s.`;
    if (data.length <= LIMITS.outputBytes) return { data, format, note };
  }
  throw overLimit(`The result does not fit in Discord's ${limit}. Trim the file first.`);
}
