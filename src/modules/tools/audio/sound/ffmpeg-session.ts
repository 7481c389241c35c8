import { open, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MINUTE, Thread } from '../../../../platform/index.js';
import { notAudio, overLimit } from '../audio.errors.js';
import { LIMITS } from '../limits.js';
import type { Denoising } from './denoise.thread.js';
import { FfmpegFailure, runFfmpeg } from './ffmpeg.js';

/** Decoded sound, in a WAV file of 32-bit floats. */
export interface Sound {
  readonly file: string;
  readonly rate: number;
  readonly channels: number;
  readonly seconds: number;
}

/** What FFmpeg said of an upload. */
export interface Source extends Sound {
  readonly log: string;
  readonly bytes: number;
}

export interface Progress {
  readonly step: string;
  /** Of the step, from 0 to 1. */
  readonly done: number;
}

const SHORTEST_SECONDS = 0.1;
const SAMPLE_BYTES = 4;
const DENOISE_RATE = 48_000;

// A playlist is a format that names other files, so only plain audio formats may be opened.
const UNTRUSTED = [
  ...['-protocol_whitelist', 'file', '-format_whitelist', 'wav,mp3,ogg,flac,mov,matroska,aac,aiff'],
  '-codec_whitelist',
  [
    ...[
      'mp3',
      'mp3float',
      'aac',
      'alac',
      'vorbis',
      'opus',
      'flac',
      'pcm_u8',
      'pcm_alaw',
      'pcm_mulaw',
    ],
    ...['s16', 's24', 's32', 'f32', 'f64'].flatMap((sample) => [
      `pcm_${sample}le`,
      `pcm_${sample}be`,
    ]),
  ].join(),
  ...['-threads', '1'],
];
/** FFmpeg takes the nearest of these, which bounds the size of what is decoded. */
const USUAL =
  'aformat=sample_rates=8000|11025|16000|22050|24000|32000|44100|48000:channel_layouts=mono|stereo';
const AS_WAV = ['-map_metadata', '-1', '-c:a', 'pcm_f32le', '-f', 'wav'];

const denoiser = new Thread<Denoising, undefined>('modules/tools/audio/sound/denoise.thread.js', {
  timeoutMs: LIMITS.workMs,
  heapMegabytes: 64,
  idleMs: MINUTE,
});

/** The steps of one job, on files in its own folder. No name that a person gave is ever used. */
export class Studio {
  progress: Progress = { step: 'Reading', done: 0 };
  private files = 0;

  constructor(
    private readonly folder: string,
    private readonly signal: AbortSignal,
  ) {}

  async decode(data: Buffer): Promise<Source> {
    if (data.length === 0) throw notAudio('The file is empty.');
    const [upload, file] = [this.newFile(), this.newFile()];
    await writeFile(join(this.folder, upload), data);
    const limited = ['-map', '0:a:0', '-af', USUAL, '-t', String(LIMITS.seconds + 1)];
    const log = await this.run('Reading', Infinity, [
      ...UNTRUSTED,
      '-i',
      upload,
      ...limited,
      ...AS_WAV,
      file,
    ]).catch((error: unknown) => {
      if (!(error instanceof FfmpegFailure)) throw error;
      throw notAudio(
        'The file is damaged, or is not MP3, WAV, Ogg, Opus, FLAC, M4A, AAC, AIFF or WebM audio.',
      );
    });

    const sound = await this.soundIn(file);
    if (sound.seconds < SHORTEST_SECONDS)
      throw notAudio('The file holds no sound that can be read.');
    if (sound.seconds > LIMITS.seconds + SHORTEST_SECONDS)
      throw overLimit(`A file may be ${LIMITS.seconds / 60} minutes long at most.`);
    return { ...sound, log, bytes: data.length };
  }

  /** Runs a filter graph. With `seconds`, the result is padded or cut to just that length. */
  async filter(
    step: string,
    inputs: readonly Sound[],
    graph: string,
    seconds?: number,
  ): Promise<Sound> {
    const file = this.newFile();
    const length = seconds === undefined ? [] : ['-t', seconds.toFixed(4)];
    await this.run(step, seconds ?? inputs[0]?.seconds ?? Infinity, [
      ...inputs.flatMap((input) => ['-i', input.file]),
      ...[
        '-filter_complex',
        seconds === undefined ? graph : `${graph},apad`,
        ...length,
        ...AS_WAV,
        file,
      ],
    ]);
    return this.soundIn(file);
  }

  /** In LUFS and dBFS. Silence, and anything under 0.4 s, has no loudness. */
  async measure({ file, seconds }: Sound): Promise<{ lufs: number | undefined; peak: number }> {
    const meter = 'ebur128=peak=sample:framelog=verbose';
    const log = await this.run('Measuring', seconds, ['-i', file, '-af', meter, '-f', 'null', '-']);
    const summary = log.slice(log.lastIndexOf('Summary:'));
    const lufs = Number(/I:\s+(-?[\d.]+) LUFS/.exec(summary)?.[1]);
    const peak = Number(/Peak:\s+(-?[\d.]+) dBFS/.exec(summary)?.[1] ?? -Infinity);
    return { lufs: lufs > -70 ? lufs : undefined, peak };
  }

  async denoise(sound: Sound): Promise<Sound> {
    const [noisy, clean, file] = [this.newFile(), this.newFile(), this.newFile()];
    const raw = ['-f', 'f32le', '-ar', String(DENOISE_RATE), '-ac', String(sound.channels)];
    await this.run('Preparing', sound.seconds, ['-i', sound.file, ...raw, noisy]);

    const [from, to] = [join(this.folder, noisy), join(this.folder, clean)];
    const { size } = await stat(from);
    const watch = setInterval(() => {
      void stat(to).then(
        (written) => (this.progress = { step: 'Removing noise', done: written.size / size }),
        () => undefined,
      );
    }, 500);
    try {
      await denoiser.run({ from, to, channels: sound.channels }, this.signal);
    } finally {
      clearInterval(watch);
    }
    await rm(from);
    await this.run('Finishing', sound.seconds, [
      ...raw,
      '-i',
      clean,
      '-ar',
      String(sound.rate),
      ...AS_WAV,
      file,
    ]);
    await rm(to);
    return this.soundIn(file);
  }

  /** Writes the sound with these output options, and returns the file's bytes. */
  async write(step: string, { file, seconds }: Sound, options: readonly string[]): Promise<Buffer> {
    const result = this.newFile();
    // One byte too many shows that it is too large, without writing all of it.
    await this.run(step, seconds, [
      '-i',
      file,
      ...options,
      '-fs',
      String(LIMITS.outputBytes + 1),
      result,
    ]);
    return readFile(join(this.folder, result));
  }

  async discard({ file }: Sound): Promise<void> {
    await rm(join(this.folder, file));
  }

  private newFile(): string {
    this.files += 1;
    return `step${this.files}`;
  }

  private run(step: string, seconds: number, args: readonly string[]): Promise<string> {
    this.progress = { step, done: 0 };
    return runFfmpeg(args, {
      folder: this.folder,
      signal: this.signal,
      onSeconds: (written) => (this.progress = { step, done: Math.min(1, written / seconds) }),
    });
  }

  private async soundIn(file: string): Promise<Sound> {
    await using handle = await open(join(this.folder, file));
    const { buffer: header } = await handle.read(Buffer.alloc(256), 0, 256, 0);
    const [channels, rate] = [header.readUInt16LE(22), header.readUInt32LE(24)];
    const samples = (await handle.stat()).size - (header.indexOf('data') + 8);
    return { file, rate, channels, seconds: samples / (SAMPLE_BYTES * channels * rate) || 0 };
  }
}
