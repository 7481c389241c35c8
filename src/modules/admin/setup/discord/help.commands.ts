import { Injectable } from '@nestjs/common';
import {
  type Card,
  card,
  Command,
  type CommandSpec,
  CommandTableService,
  defineCommand,
  definePager,
  escapeText,
  type Feature,
  hasAccess,
  includesTier,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  PoliciesService,
  policyLine,
  type Reply,
  type Suggestion,
  Suggests,
} from '../../../../platform/index.js';

const MAX_RESULTS = 15;

const help = defineCommand({
  name: 'help',
  description: 'See the commands that you can use',
  access: 'member',
  options: {
    search: option.text('A command, or a word about what you want to do', 100).optional(),
  },
});
const helpPages = definePager({ name: 'help', access: 'member', args: {}, pageSize: 1 });

interface Entry {
  readonly feature: Feature;
  readonly spec: CommandSpec;
}

function line({ spec }: Entry): string {
  const options = Object.entries(spec.options).map(([name, { isRequired }]) =>
    isRequired ? `<${name}>` : `[${name}]`,
  );
  return `\`${[`/${spec.name}`, ...options].join(' ')}\`\n${spec.description}`;
}

/** Commands whose name matches come first. An old name from another bot finds the new one. */
function search(entries: readonly Entry[], typed: string): Entry[] {
  const words = typed.toLowerCase().replace(/^[/!]/, '').split(/\s+/);
  const matches = (text: string): boolean =>
    words.every((word) => text.toLowerCase().includes(word));
  const byName = entries.filter(({ spec }) =>
    [spec.name, spec.name.replaceAll(' ', ''), ...(spec.aliases ?? [])].some(matches),
  );
  return [
    ...new Set([
      ...byName,
      ...entries.filter(({ spec, feature }) =>
        matches(`${spec.name} ${spec.description} ${feature.title}`),
      ),
    ]),
  ];
}

function results(typed: string, found: readonly Entry[]): Card {
  const lines = found.slice(0, MAX_RESULTS).map(line);
  if (found.length > MAX_RESULTS)
    lines.push(`${found.length - MAX_RESULTS} more match. Add a word to narrow them down.`);
  return {
    title: `Help: ${escapeText(typed)}`,
    description:
      lines.join('\n') || 'No command that you can use here matches. `/help` lists them all.',
  };
}

@Injectable()
export class HelpCommands {
  constructor(
    private readonly table: CommandTableService,
    private readonly paginator: PaginatorService,
    private readonly policies: PoliciesService,
  ) {}

  @Command(help)
  help(ctx: MemberContext, { search: typed }: OptionsOf<typeof help>): Reply | Promise<Reply> {
    return typed
      ? card(results(typed, search(this.usableBy(ctx), typed)))
      : this.paginator.open(ctx, helpPages, {});
  }

  @Suggests(help, 'search')
  suggest(ctx: MemberContext, typed: string): Suggestion[] {
    return search(this.usableBy(ctx), typed).map(({ spec }) => ({
      name: `/${spec.name}: ${spec.description}`,
      value: spec.name,
    }));
  }

  /** The first page is the list of modules. */
  @Pages(helpPages)
  page(ctx: MemberContext, _args: object, { offset }: PageSlice): PageView {
    const modules = [...Map.groupBy(this.usableBy(ctx), ({ feature }) => feature)];
    const contents = modules.map(
      ([{ title, description }], index) => `\`${index + 2}\` **${title}** · ${description}`,
    );
    const [feature, entries = []] = modules[offset - 1] ?? [];
    const shown = feature
      ? {
          title: feature.title,
          description: [`${feature.description}\n`, ...entries.map(line)].join('\n'),
        }
      : {
          title: 'Help',
          description: ['These are the pages. `/help search` finds a command.\n', ...contents].join(
            '\n',
          ),
          fields: [{ name: 'Terms and privacy', value: policyLine(this.policies.links) }],
        };
    return { total: modules.length + 1, message: card(shown) };
  }

  private usableBy({ access, standing }: MemberContext): Entry[] {
    return [...this.table.commands.values()]
      .map(({ feature, entry }) => ({ feature, spec: entry.spec }))
      .filter(
        ({ feature, spec }) =>
          hasAccess(access, spec.access) &&
          includesTier(standing.tier, spec.tier ?? feature.tier) &&
          standing.isSwitchedOn(feature),
      );
  }
}
