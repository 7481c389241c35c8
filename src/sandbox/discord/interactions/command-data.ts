import { ApplicationCommandOptionType as Type } from 'discord-api-types/v10';
import type { SimGuild } from '../guild.js';
import { type CommandOption, isBranch } from '../limits/commands.js';
import type { SimMessage } from '../message.js';
import { bareMemberPayload, channelPayload, rolePayload, userPayload } from '../payloads.js';
import { permissionsOf } from '../permissions.js';
import type { MemberState } from '../state.js';

/** A person, role or channel stands for its id. */
export type Input = string | number | boolean | { readonly id: string };

export function plainValue(input: Input): string | number | boolean {
  return typeof input === 'object' ? input.id : input;
}

/** The objects behind the ids that an interaction mentions. */
export class Resolver {
  private readonly parts: Record<string, Record<string, object>> = {};

  constructor(
    private readonly guild: SimGuild,
    private readonly caller: MemberState,
  ) {}

  get resolved(): object | undefined {
    return Object.keys(this.parts).length > 0 ? this.parts : undefined;
  }

  user(id: string): void {
    const user = this.guild.discord.users.get(id);
    this.add('users', id, user && userPayload(user));
    const member = this.guild.members.get(id);
    if (member)
      this.add('members', id, {
        ...bareMemberPayload(member),
        permissions: String(permissionsOf(this.guild, member)),
      });
  }

  role(id: string): void {
    const role = this.guild.roles.get(id);
    this.add('roles', id, role && rolePayload(role));
  }

  channel(id: string, types?: readonly number[]): void {
    const channel = this.guild.channels.get(id);
    const isOffered = channel && (types?.includes(channel.type) ?? true);
    const permissions = String(permissionsOf(this.guild, this.caller, channel));
    this.add(
      'channels',
      id,
      isOffered ? { ...channelPayload(this.guild, channel), permissions } : undefined,
    );
  }

  attachment(id: string): void {
    this.add('attachments', id, this.guild.discord.cdn.attachments.get(id));
  }

  private add(kind: string, id: string, payload: object | undefined): void {
    if (!payload) throw new Error(`Discord does not offer ${id} among the ${kind} here.`);
    (this.parts[kind] ??= {})[id] = payload;
  }
}

function isAccepted(option: CommandOption, value: string | number | boolean): boolean {
  if (option.choices && !option.choices.some((choice) => choice.value === value)) return false;
  if (option.type === Type.Boolean) return typeof value === 'boolean';
  if (option.type !== Type.Integer && option.type !== Type.Number) {
    return (
      typeof value === 'string' && value.length > 0 && value.length <= (option.max_length ?? 6000)
    );
  }
  if (typeof value !== 'number' || (option.type === Type.Integer && !Number.isSafeInteger(value)))
    return false;
  return value >= (option.min_value ?? -Infinity) && value <= (option.max_value ?? Infinity);
}

function fill(
  options: readonly CommandOption[],
  inputs: Record<string, Input>,
  resolver: Resolver,
  focused?: string,
): object[] {
  const missing = options.find(({ name, required }) => required && !(name in inputs));
  if (missing && !focused) throw new Error(`The option ${missing.name} is required.`);

  return Object.entries(inputs).map(([name, input]) => {
    const option = options.find((candidate) => candidate.name === name);
    const value = plainValue(input);
    if (!option) throw new Error(`There is no option ${name}.`);
    if (name === focused) {
      if (!option.autocomplete) throw new Error(`The option ${name} has no autocomplete.`);
      return { name, type: option.type, value, focused: true };
    }
    if (!isAccepted(option, value))
      throw new Error(`Discord does not accept ${String(value)} for ${name}.`);
    if (option.type === Type.User) resolver.user(String(value));
    if (option.type === Type.Attachment) resolver.attachment(String(value));
    if (option.type === Type.Role) resolver.role(String(value));
    if (option.type === Type.Channel) resolver.channel(String(value), option.channel_types);
    return { name, type: option.type, value };
  });
}

/** Discord gives the whole message, with or without the Message Content intent. */
export function menuData(guild: SimGuild, label: string, message: SimMessage): object {
  const command = guild.discord.commands.find(({ name, type }) => name === label && type === 3);
  if (!command) throw new Error(`The context menu has no ${label}.`);
  const resolved = { messages: { [message.id]: message.payload() } };
  return { id: command.id, name: label, type: command.type, target_id: message.id, resolved };
}

/** The `data` of a command's interaction. It throws on whatever Discord's client would not send. */
export function commandData(
  guild: SimGuild,
  caller: MemberState,
  line: string,
  inputs: Record<string, Input>,
  focused?: string,
): object {
  const [name, ...path] = line.replace(/^\//, '').split(' ');
  const command = guild.discord.commands.find((candidate) => candidate.name === name);
  if (!command) throw new Error(`${line} is not registered.`);
  const resolver = new Resolver(guild, caller);

  const descend = (options: readonly CommandOption[], [next, ...rest]: string[]): object[] => {
    if (!next && !options.some(isBranch)) return fill(options, inputs, resolver, focused);
    const branch = options.find((option) => option.name === next && isBranch(option));
    if (!branch) throw new Error(`${line} is not a whole command.`);
    return [{ name: branch.name, type: branch.type, options: descend(branch.options ?? [], rest) }];
  };
  const options = descend(command.options ?? [], path);
  if (!focused) guild.discord.commandsRun.add(line);
  return { id: command.id, name, type: command.type, options, resolved: resolver.resolved };
}
