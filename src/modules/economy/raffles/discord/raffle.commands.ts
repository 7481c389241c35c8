import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  Command,
  definePager,
  escapeText,
  MAX_CHOICES,
  type MemberContext,
  type Message,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  plural,
  type Reply,
  success,
  type Suggestion,
  Suggests,
  timeTag,
  truncate,
  unlessEveryone,
  unlessNone,
} from '../../../../platform/index.js';
import { RaffleDrawsService } from '../raffle-draws.service.js';
import { RaffleEntriesService } from '../raffle-entries.service.js';
import { type Raffle, RAFFLE_STATUSES } from '../raffles.entities.js';
import { type RaffleFilter, RafflesService } from '../raffles.service.js';
import { pointsLabel } from '../../purchases/index.js';
import {
  cancelCommand,
  createCommand,
  editCommand,
  endCommand,
  entriesCommand,
  listCommand,
} from './raffle.definitions.js';
import { entryList, raffleList, winnersNotice } from './raffle.views.js';

const rafflePages = definePager({
  name: 'raffles',
  access: 'admin',
  args: { status: arg.oneOf('all', ...RAFFLE_STATUSES) },
});
const entryPages = definePager({
  name: 'entries',
  access: 'admin',
  args: { raffleId: arg.id },
  pageSize: 25,
});

function extrasOf(ctx: MemberContext, options: Omit<OptionsOf<typeof editCommand>, 'raffle_id'>) {
  return {
    description: unlessNone(options.description),
    requiredRoleId: unlessEveryone(ctx, options.required_role),
    requiredFollows: options.follow_required,
    multipliers: options.role_multipliers?.map(({ roleId, value }) => ({
      roleId,
      multiplier: value,
    })),
  };
}

function receipt(title: string, { id, name, endsAt }: Raffle): Message {
  return success(title, `**${escapeText(name)}** ends ${timeTag(endsAt)}. Its ID is \`${id}\`.`);
}

@Injectable()
export class RaffleCommands {
  constructor(
    private readonly raffles: RafflesService,
    private readonly entries: RaffleEntriesService,
    private readonly raffleDraws: RaffleDrawsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(createCommand)
  async create(ctx: MemberContext, options: OptionsOf<typeof createCommand>): Promise<Reply> {
    const { name, points: cost, winners: winnerCount, duration: durationMs } = options;
    const terms = { name, cost, winnerCount, durationMs, ...extrasOf(ctx, options) };
    return receipt('Raffle started', await this.raffles.create(ctx, terms, ctx.channelId));
  }

  @Command(editCommand)
  async edit(ctx: MemberContext, options: OptionsOf<typeof editCommand>): Promise<Reply> {
    const { name, points: cost, winners: winnerCount, duration: durationMs } = options;
    const changes = { name, cost, winnerCount, durationMs, ...extrasOf(ctx, options) };
    return receipt('Raffle changed', await this.raffles.edit(ctx, options.raffle_id, changes));
  }

  @Command(endCommand)
  async end(ctx: MemberContext, { raffle_id }: OptionsOf<typeof endCommand>): Promise<Reply> {
    const raffle = await this.raffleDraws.end(ctx, raffle_id);
    return { embeds: winnersNotice(raffle, await this.entries.winners(ctx, raffle_id)).embeds };
  }

  @Command(cancelCommand)
  async cancel(ctx: MemberContext, { raffle_id }: OptionsOf<typeof cancelCommand>): Promise<Reply> {
    const { pot, entrantCount } = await this.raffleDraws.cancel(ctx, raffle_id);
    return success(
      'Raffle cancelled',
      `Refunded ${pointsLabel(pot)} to ${plural(entrantCount, 'member')}.`,
    );
  }

  @Command(listCommand)
  list(ctx: MemberContext, { status = 'all' }: OptionsOf<typeof listCommand>): Promise<Reply> {
    return this.paginator.open(ctx, rafflePages, { status });
  }

  @Pages(rafflePages)
  async rafflePage(
    ctx: MemberContext,
    { status }: ArgsOf<typeof rafflePages>,
    slice: PageSlice,
  ): Promise<PageView> {
    const filter = status === 'all' ? {} : { status };
    return {
      total: await this.raffles.count(ctx, filter),
      message: raffleList(await this.raffles.list(ctx, slice, filter)),
    };
  }

  @Command(entriesCommand)
  listEntries(ctx: MemberContext, { raffle_id }: OptionsOf<typeof entriesCommand>): Promise<Reply> {
    return this.paginator.open(ctx, entryPages, { raffleId: raffle_id });
  }

  @Pages(entryPages)
  async entryPage(
    ctx: MemberContext,
    { raffleId }: ArgsOf<typeof entryPages>,
    slice: PageSlice,
  ): Promise<PageView> {
    const raffle = await this.raffles.find(ctx, raffleId);
    return {
      total: raffle.entrantCount,
      message: entryList(raffle, await this.entries.list(ctx, raffleId, slice)),
    };
  }

  @Suggests(editCommand, 'raffle_id')
  @Suggests(endCommand, 'raffle_id')
  @Suggests(cancelCommand, 'raffle_id')
  suggestActive(ctx: MemberContext, named: string): Promise<Suggestion[]> {
    return this.suggest(ctx, { named, status: 'active' });
  }

  @Suggests(entriesCommand, 'raffle_id')
  suggestAny(ctx: MemberContext, named: string): Promise<Suggestion[]> {
    return this.suggest(ctx, { named });
  }

  private async suggest(ctx: MemberContext, filter: RaffleFilter): Promise<Suggestion[]> {
    const raffles = await this.raffles.list(ctx, { limit: MAX_CHOICES }, filter);
    return raffles.map(({ id, name, status }) => ({
      name: `${truncate(name, 85)} (${status})`,
      value: id,
    }));
  }
}
