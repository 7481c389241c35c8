import type { APIInteractionDataResolved } from 'discord-api-types/v10';
import { decorator, type DecoratorFor, Marks } from '../../features/catalog.service.js';
import type { Declared, MemberContext } from './member-context.js';
import { type Options, readOptions, type ValuesOf } from './options.js';
import type { Reply } from './reply.js';
import { type GuildLimit } from '../../tenancy/guild-limits.js';

export interface CommandSpec<O extends Options = Options> extends Declared {
  /** As it is typed, without the slash: `points balance`. */
  readonly name: string;
  readonly description: string;
  readonly options: O;
  /**
   * Who sees the reply. `chosen` adds the `public` and `channel` options, and is private unless
   * they say otherwise. A refusal is always private.
   */
  readonly audience: 'private' | 'public' | 'chosen';
  /** For a command that is costly. */
  readonly limit?: GuildLimit;
  /** What other bots call this command. `/help` finds it by these too. */
  readonly aliases?: readonly string[];
  /** Also offers it, with no options, under this label in a message's context menu. */
  readonly messageMenu?: string;
}

export function defineCommand<O extends Options = Record<never, never>>(
  spec: Omit<CommandSpec<O>, 'options' | 'audience'> &
    Partial<Pick<CommandSpec<O>, 'options' | 'audience'>>,
): CommandSpec<O> {
  return { audience: 'private', ...spec, options: { ...spec.options } as O };
}

export type OptionsOf<Spec extends CommandSpec> = ValuesOf<Spec['options']>;

export interface CommandHandler {
  readonly spec: CommandSpec;
  readonly run: (
    instance: object,
    ctx: MemberContext,
    given: ReadonlyMap<string, unknown>,
    resolved: APIInteractionDataResolved,
  ) => Reply | Promise<Reply>;
}

export const commandHandlers = new Marks<CommandHandler>();

export function Command<O extends Options>(
  spec: CommandSpec<O>,
): DecoratorFor<(ctx: MemberContext, options: ValuesOf<O>) => Reply | Promise<Reply>> {
  return decorator((prototype, method) =>
    commandHandlers.add(prototype, {
      spec,
      run: (instance, ctx, given, resolved) =>
        method.call(instance, ctx, readOptions(spec.options, given, resolved)),
    }),
  );
}

export interface Suggestion {
  readonly name: string;
  readonly value: string;
}

type Suggest = (
  ctx: MemberContext,
  typed: string,
) => readonly Suggestion[] | Promise<readonly Suggestion[]>;

export const suggesters = new Marks<{ command: string; option: string; suggest: Suggest }>();

/** Autocompletes a text option. People can still submit what was never suggested. */
export function Suggests<O extends Options>(
  spec: CommandSpec<O>,
  option: keyof O & string,
): DecoratorFor<Suggest> {
  return decorator((prototype, suggest) =>
    suggesters.add(prototype, { command: spec.name, option, suggest }),
  );
}
