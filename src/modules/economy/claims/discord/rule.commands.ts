import { Injectable } from '@nestjs/common';
import {
  card,
  Command,
  defineCommand,
  definePager,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  pointsAmount,
  pointsText,
  type Reply,
  roleList,
  roleMention,
  success,
} from '../../../../platform/index.js';
import { ClaimRulesService, INTERVAL_MINUTES } from '../claim-rules.service.js';
import { PANEL_PLACED } from '../../../core/guilds/index.js';
import { ruleLine } from './claim.views.js';

const role = option.role('The role');

const panel = defineCommand({
  name: 'economy claimpanel',
  description: 'Post the claim panel in this channel',
  access: 'admin',
  aliases: ['createclaimpanel'],
  options: {
    daily: option.parsed('The daily points, or 0 for none', pointsText).optional(),
    role_claims: option
      .parsed('Weekly points, such as @VIP:100, @Member:50, or none', roleList(pointsAmount), 1000)
      .optional(),
  },
});
const set = defineCommand({
  name: 'economy rolepoints set',
  description: 'Let a role claim points at an interval',
  access: 'admin',
  aliases: ['setrolepoints'],
  options: {
    role,
    points: option.points('How many each time'),
    interval: option.integer('Minutes between claims: 1440 at first', INTERVAL_MINUTES).optional(),
  },
});
const list = defineCommand({
  name: 'economy rolepoints list',
  description: 'See which roles can claim points',
  access: 'admin',
  aliases: ['listrolepoints'],
});
const toggle = defineCommand({
  name: 'economy rolepoints toggle',
  description: "Pause or resume a role's points",
  access: 'admin',
  aliases: ['togglerolepoints'],
  options: { role, enabled: option.boolean('Whether they can be claimed') },
});
const remove = defineCommand({
  name: 'economy rolepoints remove',
  description: "Remove a role's points",
  access: 'admin',
  aliases: ['removerolepoints'],
  options: { role },
});

const rulePages = definePager({ name: 'rolepoints', access: 'admin', args: {}, pageSize: 20 });

@Injectable()
export class RuleCommands {
  constructor(
    private readonly rules: ClaimRulesService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(panel)
  async panel(ctx: MemberContext, { daily, role_claims }: OptionsOf<typeof panel>): Promise<Reply> {
    const weekly = role_claims?.map(({ roleId, value }) => ({ roleId, amount: value }));
    await this.rules.setUpPanel(ctx, ctx.channelId, daily, weekly);
    return PANEL_PLACED;
  }

  @Command(set)
  async set(ctx: MemberContext, { role, points, interval }: OptionsOf<typeof set>): Promise<Reply> {
    const change = { roleId: role.id, amount: points, intervalMinutes: interval };
    return success('Role points set', ruleLine(await this.rules.set(ctx, 'role', change)));
  }

  @Command(toggle)
  async toggle(ctx: MemberContext, { role, enabled }: OptionsOf<typeof toggle>): Promise<Reply> {
    const rule = await this.rules.set(ctx, 'role', { roleId: role.id, isEnabled: enabled });
    return success(`Role points ${enabled ? 'resumed' : 'paused'}`, ruleLine(rule));
  }

  @Command(remove)
  async remove(ctx: MemberContext, { role }: OptionsOf<typeof remove>): Promise<Reply> {
    await this.rules.remove(ctx, 'role', role.id);
    return success('Role points removed', `${roleMention(role.id)} has nothing to claim now.`);
  }

  @Command(list)
  list(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, rulePages, {});
  }

  @Pages(rulePages)
  async page(ctx: MemberContext, _args: object, { limit, offset }: PageSlice): Promise<PageView> {
    const rules = await this.rules.list(ctx, 'role');
    const lines = rules
      .slice(offset, offset + limit)
      .map(ruleLine)
      .join('\n');
    const description = lines || 'No role has any. Add one with `/economy rolepoints set`.';
    return { total: rules.length, message: card({ title: 'Role points', description }) };
  }
}
