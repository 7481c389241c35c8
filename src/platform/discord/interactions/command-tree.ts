import { ApplicationCommandOptionType as Type } from 'discord-api-types/v10';
import type { CommandSpec } from './command.js';
import { option, type Options } from './options.js';

/** A command, a group, a subcommand or an option, in Discord's form. */
export interface CommandDefinition {
  readonly name: string;
  readonly description: string;
  readonly type?: number;
  readonly required?: boolean;
  readonly autocomplete?: boolean;
  readonly options?: readonly CommandDefinition[];
}

export const audienceOptions = {
  public: option.boolean('Show the reply to everyone in this channel').optional(),
  channel: option.channel('Post the reply in this channel instead').optional(),
};

export function allOptions(spec: CommandSpec): Options {
  if (spec.audience !== 'chosen') return spec.options;
  return {
    ...spec.options,
    ...(takesReplyChannel(spec) ? audienceOptions : { public: audienceOptions.public }),
  };
}

/** A command with a `channel` option of its own acts on that channel, and replies where it is run. */
export function takesReplyChannel({ audience, options }: CommandSpec): boolean {
  return audience === 'chosen' && !('channel' in options);
}

type IsSuggested = (command: string, option: string) => boolean;

function defineOptions(spec: CommandSpec, isSuggested: IsSuggested): CommandDefinition[] {
  return Object.entries(allOptions(spec))
    .map(([name, { definition }]) => ({
      name,
      ...definition,
      ...(isSuggested(spec.name, name) && { autocomplete: true }),
    }))
    .sort((a, b) => Number(b.required) - Number(a.required));
}

/** Folds names such as `points balance` into Discord's tree of groups and subcommands. */
export function defineTree(
  specs: readonly CommandSpec[],
  groups: ReadonlyMap<string, string>,
  isSuggested: IsSuggested,
  depth = 0,
): CommandDefinition[] {
  const branches = Map.groupBy(specs, ({ name }) => name.split(' ', depth + 1).join(' '));

  return [...branches].map(([path, members]) => {
    const name = path.split(' ')[depth] ?? '';
    const leaf = members.find((spec) => spec.name === path);
    if (leaf && members.length > 1)
      throw new Error(`/${path} has subcommands, so it cannot be run bare.`);
    if (leaf) {
      const type = depth > 0 ? Type.Subcommand : undefined;
      return {
        name,
        description: leaf.description,
        type,
        options: defineOptions(leaf, isSuggested),
      };
    }

    const description = groups.get(path);
    if (!description) throw new Error(`No feature describes the command group /${path}.`);
    const type = depth > 0 ? Type.SubcommandGroup : undefined;
    return {
      name,
      description,
      type,
      options: defineTree(members, groups, isSuggested, depth + 1),
    };
  });
}
