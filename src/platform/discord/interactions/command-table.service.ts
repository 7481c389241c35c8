import { Injectable, type OnModuleInit } from '@nestjs/common';
import { CatalogService, indexByName, type Marked } from '../../features/catalog.service.js';
import { type CommandHandler, commandHandlers, suggesters } from './command.js';
import { type ComponentHandler, componentHandlers } from './component.js';
import { type CommandDefinition, defineTree } from './command-tree.js';
import type { MemberContext } from './member-context.js';
import type { Suggestion } from './command.js';

type BoundSuggester = (
  ctx: MemberContext,
  typed: string,
) => readonly Suggestion[] | Promise<readonly Suggestion[]>;

/** Every command and component by name. A duplicate or an undescribed group stops the boot. */
@Injectable()
export class CommandTableService implements OnModuleInit {
  commands: ReadonlyMap<string, Marked<CommandHandler>> = new Map();
  components: ReadonlyMap<string, Marked<ComponentHandler>> = new Map();
  /** What Discord is told. */
  definitions: readonly CommandDefinition[] = [];
  /** By their labels. */
  menus: ReadonlyMap<string, Marked<CommandHandler>> = new Map();
  private suggesters = new Map<string, BoundSuggester>();

  constructor(private readonly catalog: CatalogService) {}

  onModuleInit(): void {
    this.commands = indexByName(
      'command',
      this.catalog.find(commandHandlers),
      ({ entry }) => entry.spec.name,
    );
    this.menus = indexByName(
      'context menu',
      [...this.commands.values()].filter(({ entry }) => entry.spec.messageMenu),
      ({ entry }) => entry.spec.messageMenu ?? '',
    );
    this.components = indexByName(
      'component',
      this.catalog.find(componentHandlers),
      ({ entry }) => entry.spec.name,
    );
    this.suggesters = new Map(
      this.catalog
        .find(suggesters)
        .map(({ instance, entry }) => [
          `${entry.command}/${entry.option}`,
          entry.suggest.bind(instance),
        ]),
    );

    const groups = this.catalog.features.flatMap(({ commandGroups = {} }) =>
      Object.entries(commandGroups),
    );
    indexByName('command group', groups, ([name]) => name);
    this.definitions = defineTree(
      [...this.commands.values()].map(({ entry }) => entry.spec),
      new Map(groups),
      (command, option) => this.suggester(command, option) !== undefined,
    );
  }

  suggester(command: string, option: string): BoundSuggester | undefined {
    return this.suggesters.get(`${command}/${option}`);
  }
}
