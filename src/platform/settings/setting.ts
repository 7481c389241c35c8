import { ChannelType } from 'discord-api-types/v10';
import { z } from 'zod';
import { POSTABLE_CHANNELS } from '../discord/interactions/options.js';
import { embedTemplate } from '../discord/views/template.js';
import { id } from '../values/ids.js';
import { pointsText, toDecimal, toHundredths } from '../values/points.js';
import { text } from '../values/text.js';

/** Tells a form which control a setting needs. It is `x-kind` in the setting's JSON Schema. */
export type SettingKind =
  | 'switch'
  | 'integer'
  | 'number'
  | 'points'
  | 'text'
  | 'choice'
  | 'channel'
  | 'channels'
  | 'voice_channel'
  | 'category'
  | 'role'
  | 'roles'
  | 'embed'
  | 'structured';

/** The kinds of setting that name channels, with the types that each takes. Undefined is any. */
export const CHANNEL_KINDS = new Map<unknown, readonly ChannelType[] | undefined>([
  ['channel', POSTABLE_CHANNELS],
  ['channels', undefined],
  ['voice_channel', [ChannelType.GuildVoice]],
  ['category', [ChannelType.GuildCategory]],
]);

export interface Label {
  readonly title: string;
  readonly description: string;
  /** Where an admin is not enough: Discord's Administrator permission, or of a key the scope `*`. */
  readonly needs?: 'administrator' | 'every_scope';
}

const MAX_LIST = 100;

function labelled<Schema extends z.ZodType>(
  kind: SettingKind,
  schema: Schema,
  label: Label,
): Schema {
  const { title, description, needs } = label;
  return schema.meta({ title, description, 'x-kind': kind, ...(needs && { 'x-needs': needs }) });
}

function idList() {
  return z
    .array(id, 'must be a list of ids')
    .max(MAX_LIST, `must have at most ${MAX_LIST} entries`)
    .overwrite((ids) => [...new Set(ids)])
    .default([]);
}

interface Range extends Label {
  readonly min: number;
  readonly max: number;
}

function within({ min, max }: Range, noun: string) {
  const error = `must be ${noun} from ${min} to ${max}`;
  return z.number(error).min(min, error).max(max, error);
}

/** The kinds of setting. Each has a default, a label and a limit. */
export const setting = {
  switch: (initial: boolean, label: Label) =>
    labelled('switch', z.boolean('must be true or false').default(initial), label),

  enabled: (initial = true) =>
    setting.switch(initial, { title: 'Enabled', description: 'Whether this module is on.' }),

  integer: (initial: number, range: Range) =>
    labelled(
      'integer',
      within(range, 'a whole number').int('must be a whole number').default(initial),
      range,
    ),

  number: (initial: number, range: Range) =>
    labelled('number', within(range, 'a number').default(initial), range),

  points: (initial: string, label: Label) =>
    labelled(
      'points',
      pointsText.overwrite((value) => toDecimal(toHundredths(value))).default(initial),
      label,
    ),

  text: (initial: string, label: Label & { max: number }) =>
    labelled('text', text(label.max, 0).default(initial), label),

  /** Text of a certain form, such as a time of day. */
  formatted: (initial: string, schema: z.ZodString, label: Label) =>
    labelled('text', schema.default(initial), label),

  choice: <const Choice extends string>(
    initial: NoInfer<Choice>,
    choices: readonly Choice[],
    label: Label,
  ) => {
    const schema: z.ZodType<Choice> = z.enum(choices, `must be one of ${choices.join(', ')}`);
    return labelled('choice', schema.prefault(initial), label);
  },

  /** A channel that the bot can post in. */
  channel: (label: Label) => labelled('channel', id.nullable().default(null), label),
  channels: (label: Label) => labelled('channels', idList(), label),
  voiceChannel: (label: Label) => labelled('voice_channel', id.nullable().default(null), label),
  /** A category of channels. */
  category: (label: Label) => labelled('category', id.nullable().default(null), label),

  /** A role that the bot hands out. */
  role: (label: Label) => labelled('role', id.nullable().default(null), label),
  roles: (label: Label) => labelled('roles', idList(), label),

  embed: (label: Label) => labelled('embed', embedTemplate.prefault({}), label),

  /** A list or object with its own default and limits. */
  structured: <Schema extends z.ZodType>(schema: Schema, label: Label) =>
    labelled('structured', schema, label),
};

export function kindOf(schema: z.core.$ZodType): unknown {
  return z.globalRegistry.get(schema)?.['x-kind'];
}

export function neededFor(schema: z.core.$ZodType): unknown {
  return z.globalRegistry.get(schema)?.['x-needs'];
}

/** The ids in the value of a channel or role setting, whether it holds one or a list. */
export function idsIn(value: unknown): string[] {
  return [value].flat().filter((id) => typeof id === 'string');
}
