import {
  type RESTPostAPIChatInputApplicationCommandsJSONBody,
  type SharedNameAndDescription,
  SlashCommandBuilder,
  SlashCommandSubcommandBuilder,
  SlashCommandSubcommandGroupBuilder,
} from 'discord.js';
import type { CommandSpec } from './command.js';
import { option, type Options } from './options.js';

export type CommandDefinition = RESTPostAPIChatInputApplicationCommandsJSONBody;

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

/** A command or a group, with the commands at and below its path. */
interface Branch {
  readonly path: string;
  readonly members: readonly CommandSpec[];
}

function branchesAt(depth: number, specs: readonly CommandSpec[]): Branch[] {
  const byPath = Map.groupBy(specs, ({ name }) => name.split(' ', depth + 1).join(' '));
  return [...byPath].map(([path, members]) => ({ path, members }));
}

function leafOf({ path, members }: Branch): CommandSpec | undefined {
  const leaf = members.find(({ name }) => name === path);
  if (leaf && members.length > 1)
    throw new Error(`/${path} has subcommands, so it cannot be run bare.`);
  return leaf;
}

/** Discord wants the required ones first. */
function optionsOf(spec: CommandSpec, isSuggested: IsSuggested) {
  return Object.entries(allOptions(spec))
    .map(([name, option]) => {
      const builder = option.named(name);
      const suggests = 'setAutocomplete' in builder && isSuggested(spec.name, name);
      return suggests ? builder.setAutocomplete(true) : builder;
    })
    .sort((a, b) => Number(b.required) - Number(a.required));
}

/** Folds names such as `points balance` into Discord's tree of groups and subcommands. */
export function defineTree(
  specs: readonly CommandSpec[],
  groups: ReadonlyMap<string, string>,
  isSuggested: IsSuggested,
): CommandDefinition[] {
  function describe(builder: SharedNameAndDescription, branch: Branch): void {
    const description = leafOf(branch)?.description ?? groups.get(branch.path);
    if (!description) throw new Error(`No feature describes the command group /${branch.path}.`);
    builder.setName(branch.path.split(' ').at(-1) ?? '').setDescription(description);
  }

  function subcommand(branch: Branch): SlashCommandSubcommandBuilder {
    const leaf = leafOf(branch);
    if (!leaf)
      throw new Error(`/${branch.path} has subcommands, which is deeper than Discord allows.`);
    const builder = new SlashCommandSubcommandBuilder();
    describe(builder, branch);
    builder.options.push(...optionsOf(leaf, isSuggested));
    return builder;
  }

  function group(branch: Branch): SlashCommandSubcommandGroupBuilder {
    const builder = new SlashCommandSubcommandGroupBuilder();
    describe(builder, branch);
    builder.options.push(...branchesAt(2, branch.members).map(subcommand));
    return builder;
  }

  return branchesAt(0, specs).map((branch) => {
    const leaf = leafOf(branch);
    const below = leaf
      ? optionsOf(leaf, isSuggested)
      : branchesAt(1, branch.members).map((inner) =>
          leafOf(inner) ? subcommand(inner) : group(inner),
        );
    const builder = new SlashCommandBuilder();
    describe(builder, branch);
    builder.options.push(...below);
    return builder.toJSON();
  });
}
