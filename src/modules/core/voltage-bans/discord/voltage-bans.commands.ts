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
  type Reply,
} from '../../../../platform/index.js';
import { personOf } from '../../guilds/index.js';
import { VoltageBansService, MAX_BAN_REASON } from '../voltage-bans.service.js';
import { banCard, banList } from './voltage-bans.views.js';

const forAdministrators = { access: 'administrator', audience: 'chosen' } as const;
const reason = option.text('Why', MAX_BAN_REASON);

const ban = defineCommand({
  name: 'rewards ban',
  description: 'Stop a member from earning voltage and using their wallet',
  ...forAdministrators,
  options: { member: option.user('Who to ban'), reason },
});
const unban = defineCommand({
  name: 'rewards unban',
  description: "Lift a member's voltage ban",
  ...forAdministrators,
  options: { member: option.user('Whose ban to lift'), reason: reason.optional() },
});
const bans = defineCommand({
  name: 'rewards bans',
  description: 'List voltage bans, past and present',
  ...forAdministrators,
});
const banPages = definePager({ name: 'bans', access: 'administrator', args: {} });

@Injectable()
export class VoltageBansCommands {
  constructor(
    private readonly bans: VoltageBansService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(ban)
  async ban(ctx: MemberContext, options: OptionsOf<typeof ban>): Promise<Reply> {
    return card(banCard(await this.bans.place(ctx, personOf(options.member), options.reason)));
  }

  @Command(unban)
  async unban(ctx: MemberContext, options: OptionsOf<typeof unban>): Promise<Reply> {
    return card(banCard(await this.bans.lift(ctx, personOf(options.member), options.reason)));
  }

  @Command(bans)
  list(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, banPages, {});
  }

  @Pages(banPages)
  async page(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    return {
      total: await this.bans.count(ctx),
      message: card(banList(await this.bans.list(ctx, slice))),
    };
  }
}
