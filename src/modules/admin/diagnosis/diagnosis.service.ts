import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  CatalogService,
  CHANNEL_KINDS,
  DiscordApplicationService,
  type Feature,
  type GuildContext,
  idsIn,
  kindOf,
  type Need,
  plural,
  ProblemsService,
  problemText,
  StandingsService,
} from '../../../platform/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { checkChannel, checkPermissions, checkRole, type Finding, type Layout } from './checks.js';

const MAX_PROBLEMS = 100;

const NO_MEMBERS_INTENT: Finding = {
  key: 'intent',
  code: 'intent_missing',
  message: 'Discord does not tell the bot of joins, leaves and role changes, so bursts are off.',
  fix: "Ask the bot's operator to switch on the Server Members intent.",
};

/** Every channel and role setting is checked by its kind, so a new module's are checked too. */
function checkSettings(
  layout: Layout,
  feature: Feature,
  values: Record<string, unknown>,
): Finding[] {
  return Object.entries(feature.settings.shape).flatMap(([key, schema]) => {
    const kind = kindOf(schema);
    const setting = `${feature.title} → ${z.globalRegistry.get(schema)?.title ?? key}`;
    const ids = idsIn(values[key]);
    if (CHANNEL_KINDS.has(kind))
      return ids.flatMap((id) => checkChannel(layout, setting, id, kind === 'channel'));
    if (kind === 'role' || kind === 'roles')
      return ids.flatMap((id) => checkRole(layout, setting, id, kind === 'role'));
    return [];
  });
}

/** A refusal that Galvan did not foresee has a key of its own, but is about the same role or channel. */
function subjectOf({ code, need }: { code: string; need?: Need | null }): string | undefined {
  if (need?.roleId && code.startsWith('role_')) return `role:${need.roleId}`;
  if (need?.channelId && code.startsWith('channel_')) return `channel:${need.channelId}`;
  return undefined;
}

function onceForEachCause(findings: readonly Finding[]): Finding[] {
  const byKey = new Map<string, Finding>();
  for (const { key, code, message, fix } of findings) {
    const first = byKey.get(key);
    byKey.set(
      key,
      first
        ? { ...first, message: `${first.message} ${message.trim()}` }
        : { key, code, message, fix },
    );
  }
  return [...byKey.values()];
}

/** Whatever keeps the bot from doing its job in a guild, each with its fix. */
@Injectable()
export class DiagnosisService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly problems: ProblemsService,
    private readonly standings: StandingsService,
    private readonly catalog: CatalogService,
    private readonly application: DiscordApplicationService,
  ) {}

  async of(ctx: GuildContext): Promise<Finding[]> {
    const standing = await this.standings.of(ctx);
    const byId = <Item extends { id: string }>(items: Item[]) =>
      new Map(items.map((item) => [item.id, item]));
    const layout = {
      bot: await this.directory.botAuthority(ctx),
      channels: byId(await this.directory.channels(ctx)),
      roles: byId(await this.directory.roles(ctx)),
    };
    const failures = await this.problems.list(ctx, { limit: MAX_PROBLEMS });

    const found = [
      ...checkPermissions(layout),
      ...this.catalog.features
        .filter((feature) => standing.runs(feature))
        .flatMap((feature) => checkSettings(layout, feature, standing.settings(feature))),
      ...(this.application.hasMembersIntent ? [] : [NO_MEMBERS_INTENT]),
    ];
    const failed = failures.map((problem) => {
      const { effects, occurrences, lastSeenAt } = problem;
      const cause = found.find(({ key }) => key === problem.key || key === subjectOf(problem));
      const isExplained = cause !== undefined;
      const when = `(${plural(occurrences, 'time')}, last on ${lastSeenAt.toISOString().slice(0, 10)})`;
      return {
        ...problem,
        key: cause?.key ?? problem.key,
        message: `${isExplained ? effects.join(' ') : problemText(problem)} ${when}`,
      };
    });
    return onceForEachCause([...found, ...failed]);
  }
}
