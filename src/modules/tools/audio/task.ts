import { z } from 'zod';

export const FORMATS = ['mp3', 'wav', 'ogg', 'opus', 'flac', 'm4a'] as const;
export type Format = (typeof FORMATS)[number];

export const VOICES = [
  'robot',
  'echo',
  'deep',
  'chipmunk',
  'telephone',
  'cave',
  'underwater',
] as const;
export type Voice = (typeof VOICES)[number];

/** What is to be done to the sound. It waits in the queue, so its shape may only grow. */
export const taskSchema = z.discriminatedUnion('tool', [
  z.object({ tool: z.enum(['convert', 'cleanup', 'spectrogram', 'metadata']) }),
  z.object({ tool: z.enum(['normalize', 'remaster']), lufs: z.number() }),
  z.object({ tool: z.literal('equalize'), bass: z.number(), mid: z.number(), treble: z.number() }),
  z.object({ tool: z.literal('mix'), secondDb: z.number() }),
  z.object({ tool: z.literal('pitch'), semitones: z.number() }),
  z.object({ tool: z.literal('stretch'), speed: z.number() }),
  z.object({ tool: z.literal('trim'), start: z.number(), end: z.number() }),
  z.object({ tool: z.literal('voicefx'), voice: z.enum(VOICES) }),
]);
export type Task = z.infer<typeof taskSchema>;
