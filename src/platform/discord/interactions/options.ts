import {
  type APIApplicationCommandBasicOption,
  type APIAttachment,
  type APIInteractionDataResolved,
  type APIInteractionDataResolvedChannel,
  type APIRole,
  ApplicationCommandOptionType as Type,
  ChannelType,
} from 'discord-api-types/v10';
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

type DistributiveOmit<T, Key extends PropertyKey> = T extends unknown ? Omit<T, Key> : never;
type Definition = DistributiveOmit<APIApplicationCommandBasicOption, 'name'>;
type Reader<Value> = (raw: unknown, name: string, resolved: APIInteractionDataResolved) => Value;

/** One option of a command: what Discord is told, and how its value is checked and typed. */
export class Option<Value> {
  constructor(
    readonly definition: Definition,
    readonly read: Reader<Value>,
  ) {}

  optional(): Option<Value | undefined> {
    return new Option({ ...this.definition, required: false }, (raw, name, resolved) =>
      raw === undefined ? undefined : this.read(raw, name, resolved),
    );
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

function checked<Value>(definition: Definition, schema: z.ZodType<Value>): Option<Value> {
  return new Option({ ...definition, required: true }, (raw, name) =>
    parseInput(schema, raw, name),
  );
}

function picked<Value>(
  definition: Definition,
  find: (id: string, resolved: APIInteractionDataResolved) => Value | undefined,
): Option<Value> {
  return new Option({ ...definition, required: true }, (raw, name, resolved) => {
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
    checked({ type: Type.String, description, max_length: max }, text(max)),

  /** Text that a schema turns into a value. */
  parsed: <Value>(description: string, schema: z.ZodType<Value>, max = 100) =>
    checked({ type: Type.String, description, max_length: max }, schema),

  /** Typed as text, since Discord's numbers are floats that cannot hold every amount. */
  points: (description: string) =>
    option.parsed(description, z.coerce.string().trim().pipe(pointsAmount), 30),

  duration: (description: string, limits: { min?: number; max: number }) =>
    option.parsed(description, duration(limits)),

  integer: (description: string, range: Range) =>
    checked(
      { type: Type.Integer, description, min_value: range.min, max_value: range.max },
      within(range).int('must be a whole number'),
    ),

  number: (description: string, range: Range) =>
    checked(
      { type: Type.Number, description, min_value: range.min, max_value: range.max },
      within(range),
    ),

  boolean: (description: string) => checked({ type: Type.Boolean, description }, z.boolean()),

  /** `labels` maps each value to what the person sees. */
  choice: <const Value extends string>(description: string, labels: Record<Value, string>) => {
    const choices = Object.entries<string>(labels).map(([value, name]) => ({ name, value }));
    const isChoice = (raw: unknown): boolean => choices.some(({ value }) => value === raw);
    return checked(
      { type: Type.String, description, choices },
      z.custom<Value>(isChoice, 'must be picked from the list'),
    );
  },

  user: (description: string) =>
    picked<PickedUser>({ type: Type.User, description }, (id, { users, members }) => {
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
    }),

  role: (description: string) =>
    picked<APIRole>({ type: Type.Role, description }, (id, { roles }) => roles?.[id]),

  channel: (
    description: string,
    types:
      | readonly Exclude<
          ChannelType,
          ChannelType.DM | ChannelType.GroupDM | ChannelType.GuildDirectory
        >[]
      | 'any' = POSTABLE_CHANNELS,
  ) =>
    picked<APIInteractionDataResolvedChannel>(
      { type: Type.Channel, description, ...(types !== 'any' && { channel_types: [...types] }) },
      (id, { channels }) => channels?.[id],
    ),

  attachment: (description: string) =>
    picked<APIAttachment>(
      { type: Type.Attachment, description },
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
