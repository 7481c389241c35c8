import {
  type APIApplicationCommandInteractionDataOption,
  type APIInteractionDataResolved,
  type APIModalSubmitInteraction,
  ApplicationCommandOptionType as Type,
} from 'discord-api-types/v10';

/** A command as it was typed. */
export interface Invocation {
  readonly name: string;
  readonly given: ReadonlyMap<string, unknown>;
  readonly resolved: APIInteractionDataResolved;
  /** The option being autocompleted. */
  readonly focused?: string;
}

export function readInvocation(data: {
  name: string;
  options?: APIApplicationCommandInteractionDataOption[];
  resolved?: APIInteractionDataResolved & { messages?: unknown };
}): Invocation {
  const path = [data.name];
  let options = data.options ?? [];
  for (
    let [first] = options;
    first?.type === Type.Subcommand || first?.type === Type.SubcommandGroup;
    [first] = options
  ) {
    path.push(first.name);
    options = first.options ?? [];
  }
  return {
    name: path.join(' '),
    given: new Map(
      options.map((option) => [option.name, 'value' in option ? option.value : undefined]),
    ),
    resolved: data.resolved ?? {},
    focused: options.find((option) => 'focused' in option && option.focused)?.name,
  };
}

export function readFields({ data }: APIModalSubmitInteraction): Record<string, string> {
  const inputs = data.components.flatMap((holder): object[] => {
    if ('component' in holder) return [holder.component];
    return 'components' in holder ? holder.components : [];
  });
  return Object.fromEntries(
    inputs.flatMap((input) =>
      'custom_id' in input && 'value' in input
        ? [[String(input.custom_id), String(input.value)]]
        : [],
    ),
  );
}
