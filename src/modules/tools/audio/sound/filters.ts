import type { Voice } from '../task.js';
import type { Sound } from './ffmpeg-session.js';

/** Holds peaks at −1 dBFS, and leaves everything quieter as it is. */
export const LIMITER = 'alimiter=limit=0.89:level=false';

/** Cuts rumble and mud, adds presence, and evens the level gently. */
export const POLISH = [
  'highpass=f=40',
  'equalizer=f=300:width_type=o:width=1.5:g=-2',
  'equalizer=f=3200:width_type=o:width=1.5:g=2.5',
  'acompressor=threshold=0.125:ratio=2.5:attack=15:release=200',
].join();

/** Playing it at another rate moves pitch and speed together; `atempo` then restores the speed. */
export function pitchShift({ rate }: Sound, semitones: number): string {
  const shifted = Math.round(rate * 2 ** (semitones / 12));
  const tempo = Math.min(2, Math.max(0.5, rate / shifted));
  return `asetrate=${shifted},aresample=${rate},atempo=${tempo}`;
}

export function equalizer({
  bass,
  mid,
  treble,
}: Record<'bass' | 'mid' | 'treble', number>): string {
  const middle = `equalizer=f=1000:width_type=o:width=2:g=${mid}`;
  return `bass=g=${bass}:f=200,${middle},treble=g=${treble}:f=3500,${LIMITER}`;
}

/** `amix` halves both inputs, and raises one when the other ends, so neither is let end. */
export function mixer(first: Sound, second: Sound, secondDb: number): string {
  const layout = Math.max(first.channels, second.channels) === 1 ? 'mono' : 'stereo';
  const alike = `aformat=sample_rates=${Math.max(first.rate, second.rate)}:channel_layouts=${layout},apad`;
  return `[0]${alike}[a];[1]volume=${secondDb}dB,${alike}[b];[a][b]amix,volume=2,${LIMITER}`;
}

export function voiceEffect(sound: Sound, voice: Voice): string {
  const effects: Record<Voice, string> = {
    robot: 'tremolo=f=55:d=1,aecho=1:0.8:6|12:0.7|0.5',
    echo: 'aecho=1:0.8:300|600:0.5|0.25',
    deep: pitchShift(sound, -5),
    chipmunk: pitchShift(sound, 8),
    telephone: 'highpass=f=400,highpass=f=400,lowpass=f=3000,lowpass=f=3000,volume=1.5',
    cave: 'aecho=1:0.6:70|150|260|410|630:0.6|0.5|0.4|0.3|0.2',
    underwater: 'lowpass=f=500,tremolo=f=5:d=0.5,volume=1.5',
  };
  return `${effects[voice]},${LIMITER}`;
}
