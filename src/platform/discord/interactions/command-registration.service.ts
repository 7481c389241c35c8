import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import {
  ApplicationCommandType,
  ApplicationIntegrationType,
  InteractionContextType,
  Routes,
} from 'discord-api-types/v10';
import { ContextMenuCommandBuilder } from 'discord.js';
import { HOUR, SECOND } from '../../clock.js';
import { FaultsService } from '../../observability/faults.service.js';
import { Log } from '../../observability/log.js';
import { DiscordApplicationService } from '../discord-application.service.js';
import { DiscordRestClient } from '../discord-rest.client.js';
import { isOutage } from '../failures.js';
import { CommandTableService } from './command-table.service.js';

const FIRST_RETRY_MS = 5 * SECOND;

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

/** Discord gives a menu an empty description. */
function messageMenu(name: string) {
  const menu = new ContextMenuCommandBuilder()
    .setName(name)
    .setType(ApplicationCommandType.Message);
  return { ...menu.toJSON(), description: '' };
}

@Injectable()
export class CommandRegistrationService {
  private retry: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(
    private readonly table: CommandTableService,
    private readonly rest: DiscordRestClient,
    private readonly application: DiscordApplicationService,
    private readonly faults: FaultsService,
    private readonly log: Log,
  ) {}

  /** Resolves after the first try. After a failure it goes on trying, ever less often. */
  async start(retryMs = FIRST_RETRY_MS): Promise<void> {
    try {
      await this.sync();
    } catch (error) {
      if (this.isStopped) return;
      if (isOutage(error))
        this.log.warn({ err: error }, 'Could not register the commands; trying again');
      else this.faults.report(error, 'registering the commands');
      this.retry = setTimeout(() => void this.start(Math.min(retryMs * 3, HOUR)), retryMs).unref();
    }
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.retry);
  }

  /** Writes the commands only if Discord's differ: it limits how many are created in a day. */
  async sync(): Promise<void> {
    const wanted = [
      ...this.table.definitions,
      ...[...this.table.menus.keys()].map(messageMenu),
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
