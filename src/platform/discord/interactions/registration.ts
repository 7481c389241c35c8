import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import {
  ApplicationCommandType,
  ApplicationIntegrationType,
  InteractionContextType,
  Routes,
} from 'discord-api-types/v10';
import { Log } from '../../observability/log.js';
import { DiscordApplication } from '../application.js';
import { DiscordRest } from '../discord-rest.js';
import { CommandTable } from './command-table.js';

/** The fields that Galvan sets. Discord adds others, such as ids and versions. */
const COMPARED = [
  ...['name', 'description', 'type', 'contexts', 'options', 'required', 'autocomplete', 'choices'],
  ...['value', 'channel_types', 'min_value', 'max_value', 'max_length'],
];

/** Discord leaves out what is false or empty, and returns commands in any order. */
function comparable(commands: readonly { name: string }[]): unknown {
  const sorted = commands.toSorted((a, b) => a.name.localeCompare(b.name));
  return JSON.parse(JSON.stringify(sorted, COMPARED), (_key, value: unknown) => {
    const isEmpty =
      value === false || value === null || (Array.isArray(value) && value.length === 0);
    return isEmpty ? undefined : value;
  });
}

@Injectable()
export class CommandRegistration {
  constructor(
    private readonly table: CommandTable,
    private readonly rest: DiscordRest,
    private readonly application: DiscordApplication,
    private readonly log: Log,
  ) {}

  /** Writes the commands only if Discord's differ: it limits how many are created in a day. */
  async sync(): Promise<void> {
    const { ChatInput, Message } = ApplicationCommandType;
    const wanted = [
      ...this.table.definitions.map((command) => ({ ...command, type: ChatInput })),
      ...[...this.table.menus.keys()].map((name) => ({ name, description: '', type: Message })),
    ].map((command) => ({
      ...command,
      contexts: [InteractionContextType.Guild],
      integration_types: [ApplicationIntegrationType.GuildInstall],
    }));
    const route = Routes.applicationCommands(this.application.id);
    const current = await this.rest.get<{ name: string }[]>(route);
    if (isDeepStrictEqual(comparable(current), comparable(wanted))) return;

    await this.rest.put(route, { body: wanted });
    this.log.info({ commands: wanted.length }, 'Registered the commands');
  }
}
