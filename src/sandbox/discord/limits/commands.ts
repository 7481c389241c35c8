import { ApplicationCommandOptionType as Type } from 'discord-api-types/v10';
import { z } from 'zod';
import { isDistinct } from './message.js';

const name = z
  .string()
  .regex(/^[-_'\p{L}\p{N}\p{sc=Deva}\p{sc=Thai}]{1,32}$/u)
  .refine((text) => text === text.toLowerCase(), 'must be lowercase');
const description = z.string().min(1).max(100);

export const choices = z
  .array(z.strictObject({ name: description, value: z.union([z.string().max(100), z.number()]) }))
  .max(25);

const leafFields = {
  type: z.enum(Type),
  name,
  description,
  required: z.boolean().optional(),
  autocomplete: z.boolean().optional(),
  choices: choices.optional(),
  channel_types: z.array(z.int()).optional(),
  min_value: z.number().optional(),
  max_value: z.number().optional(),
  min_length: z.int().min(0).max(6000).optional(),
  max_length: z.int().min(1).max(6000).optional(),
};

export type CommandOption = z.infer<z.ZodObject<typeof leafFields>> & {
  options?: CommandOption[] | undefined;
};

export function isBranch({ type }: CommandOption): boolean {
  return type === Type.Subcommand || type === Type.SubcommandGroup;
}

function mayHold({ type, options = [] }: CommandOption): boolean {
  if (type === Type.SubcommandGroup)
    return options.every((child) => child.type === Type.Subcommand);
  return type === Type.Subcommand ? !options.some(isBranch) : options.length === 0;
}

const optionList: z.ZodType<CommandOption[]> = z.lazy(() =>
  z
    .array(
      z
        .strictObject({ ...leafFields, options: optionList.optional() })
        .refine(mayHold, 'is nested too deeply')
        .refine(
          (option) => !(option.autocomplete && option.choices),
          'has both choices and autocomplete',
        ),
    )
    .max(25)
    .refine((list) => isDistinct(list.map((option) => option.name)), 'names must be unique')
    .refine(
      (list) => list.every(isBranch) || !list.some(isBranch),
      'subcommands and options cannot be siblings',
    )
    .refine(
      (list) =>
        list.every(
          ({ required }, index) => !required || list[index - 1]?.required === true || index === 0,
        ),
      'required options must come first',
    ),
);

function sizeOf(part: Pick<CommandOption, 'name' | 'description' | 'choices' | 'options'>): number {
  const own = [
    part.name,
    part.description,
    ...(part.choices ?? []).flatMap((choice) => [choice.name, choice.value]),
  ].join('');
  return (part.options ?? []).reduce((size, option) => size + sizeOf(option), own.length);
}

const command = z
  .strictObject({
    type: z.literal(1).default(1),
    name,
    description,
    options: optionList.optional(),
    contexts: z.array(z.literal([0, 1, 2])).optional(),
    integration_types: z.array(z.literal([0, 1])).optional(),
    default_member_permissions: z.string().nullish(),
  })
  .refine((one) => sizeOf(one) <= 8000, 'has more than 8000 characters');

/** An entry in a message's context menu. Its name may have capitals and spaces. */
const messageCommand = z.strictObject({
  ...command.shape,
  type: z.literal(3),
  name: z.string().min(1).max(32),
  description: z.literal('').default(''),
  options: z.undefined().optional(),
});

export type RegisteredCommand = z.infer<typeof command | typeof messageCommand> & {
  readonly id: string;
};

export const commandList = z
  .array(z.union([command, messageCommand]))
  .max(100)
  .refine((list) => isDistinct(list.map((one) => one.name)), 'names must be unique');
