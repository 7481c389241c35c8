import {
  type APIAttachment,
  type APIInteractionDataResolved,
  type APIInteractionDataResolvedChannel,
  type APIRole,
  ChannelType,
} from 'discord-api-types/v10';
import {
  type ApplicationCommandOptionAllowedChannelTypes,
  SlashCommandAttachmentOption,
  SlashCommandBooleanOption,
  SlashCommandChannelOption,
  SlashCommandIntegerOption,
  SlashCommandNumberOption,
  SlashCommandRoleOption,
  SlashCommandStringOption,
  SlashCommandUserOption,
} from 'discord.js';
import { z } from 'zod';
import { invalidRequest } from '../../errors.js';
import { duration } from '../../values/duration.js';
import { parseInput } from '../../values/parse.js';
import { pointsAmount } from '../../values/points.js';
import { text } from '../../values/text.js';

export const POSTABLE_CHANNELS = [
  ChannelType.GuildText,
  ChannelType.GuildAnnouncement,
  ChannelType.GuildVoice,
  ChannelType.AnnouncementThread,
  ChannelType.PublicThread,
  ChannelType.PrivateThread,
] as const;

type OptionBuilder =
  | SlashCommandAttachmentOption
  | SlashCommandBooleanOption
  | SlashCommandChannelOption
  | SlashCommandIntegerOption
  | SlashCommandNumberOption
  | SlashCommandRoleOption
  | SlashCommandStringOption
  | SlashCommandUserOption;
type Reader<Value> = (raw: unknown, name: string, resolved: APIInteractionDataResolved) => Value;

/** One option of a command: what Discord is told, and how its value is checked and typed. */
export class Option<Value> {
  constructor(
    readonly description: string,
    /** A new builder each time, since commands share options under their own names. */
    private readonly newBuilder: () => OptionBuilder,
    readonly read: Reader<Value>,
    readonly isRequired = true,
  ) {}

  optional(): Option<Value | undefined> {
    const read: Reader<Value | undefined> = (raw, name, resolved) =>
      raw === undefined ? undefined : this.read(raw, name, resolved);
    return new Option(this.description, this.newBuilder, read, false);
  }

  named(name: string): OptionBuilder {
    return this.newBuilder()
      .setName(name)
      .setDescription(this.description)
      .setRequired(this.isRequired);
  }
}

export interface PickedUser {
  readonly userId: string;
  readonly displayName: string;
  readonly isBot: boolean;
  /** False for someone who is not in this guild. */
  readonly isMember: boolean;
  readonly roleIds: readonly string[];
}

function checked<Value>(
  description: string,
  newBuilder: () => OptionBuilder,
  schema: z.ZodType<Value>,
): Option<Value> {
  return new Option(description, newBuilder, (raw, name) => parseInput(schema, raw, name));
}

function picked<Value>(
  description: string,
  newBuilder: () => OptionBuilder,
  find: (id: string, resolved: APIInteractionDataResolved) => Value | undefined,
): Option<Value> {
  return new Option(description, newBuilder, (raw, name, resolved) => {
    const value = typeof raw === 'string' ? find(raw, resolved) : undefined;
    if (value === undefined) throw invalidRequest(`${name}: must be picked from the list`);
    return value;
  });
}

interface Range {
  readonly min: number;
  readonly max: number;
}

function within({ min, max }: Range) {
  const error = `must be from ${min} to ${max}`;
  return z.number(error).min(min, error).max(max, error);
}

/** Options are required unless marked `.optional()`. */
export const option = {
  text: (description: string, max: number) =>
    checked(description, () => new SlashCommandStringOption().setMaxLength(max), text(max)),

  /** Text that a schema turns into a value. */
  parsed: <Value>(description: string, schema: z.ZodType<Value>, max = 100) =>
    checked(description, () => new SlashCommandStringOption().setMaxLength(max), schema),

  /** Typed as text, since Discord's numbers are floats that cannot hold every amount. */
  points: (description: string) =>
    option.parsed(description, z.coerce.string().trim().pipe(pointsAmount), 30),

  duration: (description: string, limits: { min?: number; max: number }) =>
    option.parsed(description, duration(limits)),

  integer: (description: string, range: Range) =>
    checked(
      description,
      () => new SlashCommandIntegerOption().setMinValue(range.min).setMaxValue(range.max),
      within(range).int('must be a whole number'),
    ),

  number: (description: string, range: Range) =>
    checked(
      description,
      () => new SlashCommandNumberOption().setMinValue(range.min).setMaxValue(range.max),
      within(range),
    ),

  boolean: (description: string) =>
    checked(description, () => new SlashCommandBooleanOption(), z.boolean()),

  /** `labels` maps each value to what the person sees. */
  choice: <const Value extends string>(description: string, labels: Record<Value, string>) => {
    const choices = Object.entries<string>(labels).map(([value, name]) => ({ name, value }));
    const isChoice = (raw: unknown): boolean => choices.some(({ value }) => value === raw);
    return checked(
      description,
      () => new SlashCommandStringOption().setChoices(choices),
      z.custom<Value>(isChoice, 'must be picked from the list'),
    );
  },

  user: (description: string) =>
    picked<PickedUser>(
      description,
      () => new SlashCommandUserOption(),
      (id, { users, members }) => {
        const user = users?.[id];
        const member = members?.[id];
        if (!user) return undefined;
        return {
          userId: id,
          displayName: member?.nick ?? user.global_name ?? user.username,
          isBot: user.bot ?? false,
          isMember: member !== undefined,
          roleIds: member?.roles ?? [],
        };
      },
    ),

  role: (description: string) =>
    picked<APIRole>(
      description,
      () => new SlashCommandRoleOption(),
      (id, { roles }) => roles?.[id],
    ),

  channel: (
    description: string,
    types: readonly ApplicationCommandOptionAllowedChannelTypes[] | 'any' = POSTABLE_CHANNELS,
  ) =>
    picked<APIInteractionDataResolvedChannel>(
      description,
      () =>
        types === 'any'
          ? new SlashCommandChannelOption()
          : new SlashCommandChannelOption().addChannelTypes(...types),
      (id, { channels }) => channels?.[id],
    ),

  attachment: (description: string) =>
    picked<APIAttachment>(
      description,
      () => new SlashCommandAttachmentOption(),
      (id, { attachments }) => attachments?.[id],
    ),
};

export type Options = Readonly<Record<string, Option<unknown>>>;

export type ValuesOf<O extends Options> = {
  [Name in keyof O]: O[Name] extends Option<infer Value> ? Value : never;
};

export function readOptions<O extends Options>(
  options: O,
  given: ReadonlyMap<string, unknown>,
  resolved: APIInteractionDataResolved,
): ValuesOf<O> {
  const values = Object.entries(options).map(([name, { read }]) => [
    name,
    read(given.get(name), name, resolved),
  ]);
  return Object.fromEntries(values) as ValuesOf<O>;
}
