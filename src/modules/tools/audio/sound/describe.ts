import { formatCount } from '../../../../platform/index.js';
import { formatPosition } from '../position.js';
import type { Format } from '../task.js';
import type { Source, Studio } from './ffmpeg-session.js';

const TAGS = ['title', 'artist', 'album', 'date', 'genre', 'track', 'encoder'];
const FORMAT_OF_CODEC: Record<string, Format> = {
  pcm: 'wav',
  flac: 'flac',
  alac: 'flac',
  vorbis: 'ogg',
  opus: 'opus',
  aac: 'm4a',
};

/** FFmpeg describes what it read before what it wrote. */
function inputPart({ log }: Source): string {
  return log.split(/^Stream mapping:/m)[0] ?? '';
}

function streamOf(source: Source): (string | undefined)[] {
  return (
    /^ +Stream #0:\d\S*: Audio: (\w+)\b.*?, (\d+) Hz, ([^,]+)/m.exec(inputPart(source))?.slice(1) ??
    []
  );
}

/** The format that is most like the upload's own. */
export function formatOf(source: Source): Format {
  const [codec = ''] = streamOf(source);
  return FORMAT_OF_CODEC[codec.replace(/_.*/, '')] ?? 'mp3';
}

/** Labelled facts. The tags are the uploader's own text. */
export async function describe(studio: Studio, source: Source): Promise<Record<string, string>> {
  const [codec = 'unknown', rate = '0', layout = 'unknown'] = streamOf(source);
  const { lufs, peak } = await studio.measure(source);
  const tags = TAGS.flatMap((tag): [string, string][] => {
    const value = new RegExp(`^ +${tag} *: (.+)$`, 'im').exec(inputPart(source))?.[1];
    return value ? [[tag.charAt(0).toUpperCase() + tag.slice(1), value]] : [];
  });
  return {
    Length: formatPosition(source.seconds),
    Container: /^Input #0, (\w+)/m.exec(source.log)?.[1] ?? 'unknown',
    Codec: codec,
    'Sample rate': `${formatCount(Number(rate))} Hz`,
    Channels: layout,
    'Bit rate': `${formatCount(Math.round(source.bytes / 125 / source.seconds))} kbit/s`,
    Size: `${formatCount(Math.ceil(source.bytes / 1024))} KiB`,
    Loudness: lufs === undefined ? 'Silent' : `${lufs.toFixed(1)} LUFS`,
    Peak: Number.isFinite(peak) ? `${peak.toFixed(1)} dBFS` : 'Silent',
    ...Object.fromEntries(tags),
  };
}

export function spectrogram(studio: Studio, source: Source): Promise<Buffer> {
  const picture = 'aformat=channel_layouts=mono,showspectrumpic=s=1024x512';
  return studio.write('Drawing', source, [
    '-filter_complex',
    picture,
    '-c:v',
    'png',
    '-frames:v',
    '1',
    '-f',
    'image2pipe',
  ]);
}
