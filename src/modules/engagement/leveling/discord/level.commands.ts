import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  button,
  card,
  Command,
  Component,
  defineCommand,
  defineComponent,
  definePager,
  forbidden,
  hasAccess,
  type MemberContext,
  type Message,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
  row,
  update,
} from '../../../../platform/index.js';
import { personOf } from '../../../core/guilds/index.js';
import { RankCardsService } from '../card/rank-cards.service.js';
import { LevelsService, type Preferences } from '../levels.service.js';
import { PERIOD_NAMES, preferencesCard, rankMessage, topCard } from './leveling.views.js';

const access = 'member';

const rank = defineCommand({
  name: 'rank',
  description: 'See a level and its progress',
  access,
  audience: 'public',
  aliases: ['level'],
  options: { user: option.user('Whose, if not yours').optional() },
});
const top = defineCommand({
  name: 'top',
  description: 'Rank members by XP',
  access,
  audience: 'public',
  options: { period: option.choice('All time, unless you pick one', PERIOD_NAMES).optional() },
});
const preferences = defineCommand({
  name: 'preferences',
  description: 'Choose whether you earn XP, and whether level-ups ping you',
  access,
  aliases: ['userconf', 'viewuserconf'],
  options: { user: option.user("View this member's instead (admins)").optional() },
});

const topPages = definePager({
  name: 'top',
  access,
  args: { period: arg.oneOf('all', 'month', 'week') },
});
const prefer = defineComponent({
  name: 'preferences.set',
  access,
  args: { choice: arg.oneOf('participate', 'pinged'), to: arg.integer },
});

function ownPreferences(userId: string, current: Preferences): Message {
  const toggle = (choice: keyof Preferences, ifOn: string, ifOff: string) =>
    button(prefer.id({ choice, to: Number(!current[choice]) }), current[choice] ? ifOn : ifOff);
  return card(
    preferencesCard(userId, current),
    row(
      toggle('participate', 'Stop earning XP', 'Earn XP'),
      toggle('pinged', 'Stop pinging me', 'Ping me'),
    ),
  );
}

@Injectable()
export class LevelCommands {
  constructor(
    private readonly levels: LevelsService,
    private readonly cards: RankCardsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(rank)
  async rank(ctx: MemberContext, { user }: OptionsOf<typeof rank>): Promise<Reply> {
    const level = await this.levels.of(ctx, user ? personOf(user) : ctx.userId);
    return rankMessage(level, await this.cards.draw(ctx, level, user?.displayName));
  }

  @Command(top)
  top(ctx: MemberContext, { period = 'all' }: OptionsOf<typeof top>): Promise<Reply> {
    return this.paginator.open(ctx, topPages, { period });
  }

  @Pages(topPages)
  async page(
    ctx: MemberContext,
    { period }: ArgsOf<typeof topPages>,
    slice: PageSlice,
  ): Promise<PageView> {
    return {
      total: await this.levels.topSize(ctx, period),
      message: card(topCard(period, await this.levels.top(ctx, period, slice))),
    };
  }

  @Command(preferences)
  async preferences(ctx: MemberContext, { user }: OptionsOf<typeof preferences>): Promise<Reply> {
    const userId = user ? personOf(user) : ctx.userId;
    if (userId === ctx.userId)
      return ownPreferences(userId, await this.levels.preferencesOf(ctx, userId));
    if (!hasAccess(ctx.access, 'admin'))
      throw forbidden("Only admins can view someone else's preferences.");
    return card(preferencesCard(userId, await this.levels.preferencesOf(ctx, userId)));
  }

  @Component(prefer)
  async prefer(ctx: MemberContext, { choice, to }: ArgsOf<typeof prefer>): Promise<Reply> {
    return update(
      ownPreferences(
        ctx.userId,
        await this.levels.setPreferences(ctx, ctx.userId, { [choice]: to === 1 }),
      ),
    );
  }
}
