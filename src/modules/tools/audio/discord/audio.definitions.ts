import { defineCommand, option, type Options } from '../../../../platform/index.js';
import { position } from '../position.js';
import type { Format, Voice } from '../task.js';
import { MENU_LABEL } from '../voice-notes.service.js';

const FORMAT_LABELS: Record<Format, string> = {
  mp3: 'MP3',
  wav: 'WAV',
  ogg: 'Ogg Vorbis',
  opus: 'Opus',
  flac: 'FLAC',
  m4a: 'M4A',
};
const VOICE_LABELS: Record<Voice, string> = {
  robot: 'Robot',
  echo: 'Echo',
  deep: 'Deep',
  chipmunk: 'Chipmunk',
  telephone: 'Telephone',
  cave: 'Cave',
  underwater: 'Underwater',
};

const file = option.attachment('A sound file of up to 25 MiB and 10 minutes');
const format = option
  .choice("The result's format, if not the file's own", FORMAT_LABELS)
  .optional();
const loudness = (usual: number) =>
  option.number(`The loudness in LUFS, if not ${usual}`, { min: -36, max: -9 }).optional();
const gain = (what: string) =>
  option.number(`${what}, in decibels`, { min: -20, max: 20 }).optional();
const semitones = option
  .number('By how many semitones, if not 2', { min: 0.1, max: 12 })
  .optional();

function tool<O extends Options>(name: string, description: string, options: O) {
  return defineCommand({
    name: `audio ${name}`,
    description,
    access: 'member',
    aliases: [name],
    options,
  });
}

export const USUAL = { normalizeLufs: -16, remasterLufs: -14, semitones: 2 };

export const remaster = tool(
  'remaster',
  'Lessen noise with a neural model, then clarify and level the sound',
  { file, loudness: loudness(USUAL.remasterLufs), format },
);
export const cleanup = tool('cleanup', 'Remove the noise behind speech with a neural model', {
  file,
  format,
});
export const normalize = tool('normalize', 'Bring a file to a standard loudness', {
  file,
  loudness: loudness(USUAL.normalizeLufs),
  format,
});
export const equalize = tool('equalize', 'Raise or lower the bass, the middle and the treble', {
  file,
  bass: gain('The bass'),
  mid: gain('The middle'),
  treble: gain('The treble'),
  format,
});
export const mix = tool('mix', 'Play two files together as one', {
  file,
  second: option.attachment('The other file'),
  second_gain: gain('How much louder the other is made'),
  format,
});
export const pitchUp = tool('pitchup', 'Raise the pitch, at the same speed', {
  file,
  semitones,
  format,
});
export const pitchDown = tool('pitchdown', 'Lower the pitch, at the same speed', {
  file,
  semitones,
  format,
});
export const stretch = tool('stretch', 'Change the speed, at the same pitch', {
  file,
  speed: option.number('From 0.5, half as fast, to 2', { min: 0.5, max: 2 }),
  format,
});
export const trim = tool('trim', 'Keep only a part', {
  file,
  start: option.parsed('Where it starts, such as 0:12.5', position, 20),
  end: option.parsed('Where it ends, such as 1:30', position, 20),
  format,
});
export const convert = tool('convert', 'Change the format', {
  file,
  format: option.choice('The format to change to', FORMAT_LABELS),
});
export const spectrogram = tool('spectrogram', 'Draw the frequencies over time', { file });
export const metadata = tool('metadata', 'See the length, format, loudness and tags', { file });
export const voiceFx = tool('voicefx', 'Put an effect on a voice', {
  file,
  effect: option.choice('The effect', VOICE_LABELS),
  format,
});
export const voiceNote = {
  ...tool('voicenote', 'Save your latest voice message in this channel as a file', {
    format: option.choice('The format, if not MP3', FORMAT_LABELS).optional(),
  }),
  messageMenu: MENU_LABEL,
};
