import { Injectable } from '@nestjs/common';
import { ChannelType } from 'discord-api-types/v10';
import {
  arg,
  type ArgsOf,
  card,
  Command,
  defineCommand,
  definePager,
  forbidden,
  formatCount,
  GUILD_LIMITS,
  hasAccess,
  invalidRequest,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  plural,
  QUARTER_HOUR,
  type Reply,
  success,
  type ValuesOf,
} from '../../../../platform/index.js';
import { personOf, VisibilityService } from '../../../core/guilds/index.js';
import { PERIODS } from '../period.js';
import {
  type Filter,
  MAX_EXPORT_ROWS,
  type Metric,
  VoiceTimeService,
} from '../voice-time.service.js';
import { boardCard, namesCard, timeCard } from './voice-time.views.js';

const hours = { min: 0, max: 23 };
const scope = {
  channel: option
    .channel('One voice channel, instead of all', [
      ChannelType.GuildVoice,
      ChannelType.GuildStageVoice,
    ])
    .optional(),
  period: option.choice('Which period; today, unless you give one or a date', PERIODS).optional(),
  year: option.integer('The year', { min: 2015, max: 2100 }).optional(),
  month: option.integer('The month', { min: 1, max: 12 }).optional(),
  day: option.integer('The day of the month', { min: 1, max: 31 }).optional(),
  start_hour: option.integer("The first hour, in the server's time zone", hours).optional(),
  end_hour: option.integer('The last hour', hours).optional(),
};
const personal = {
  user: option.user('Whose, if not yours').optional(),
  ...scope,
  hour: option.integer('One hour only', hours).optional(),
};
const ranking = { ...scope, present: option.boolean('Only those who are in voice now').optional() };

const access = 'member';
const time = defineCommand({
  name: 'voice time',
  description: 'See time spent in voice',
  access,
  aliases: ['jointime'],
  options: personal,
});
const streamtime = defineCommand({
  name: 'voice streamtime',
  description: 'See time spent streaming',
  access,
  aliases: ['mystreamtime'],
  options: personal,
});
const board = defineCommand({
  name: 'voice board',
  description: 'Rank members by time in voice',
  access,
  audience: 'public',
  aliases: ['jointimeboard'],
  options: ranking,
});
const streamboard = defineCommand({
  name: 'voice streamboard',
  description: 'Rank members by time spent streaming',
  access,
  audience: 'public',
  aliases: ['streamboardnames'],
  options: {
    ...ranking,
    names_only: option.boolean('List usernames without times (admins)').optional(),
  },
});
const exportBoard = defineCommand({
  name: 'voice export',
  limit: GUILD_LIMITS.exports,
  description: 'Get the voice leaderboard as a CSV file',
  access,
  aliases: ['exportvoiceboard'],
  options: ranking,
});

const PRESENT_ONLY = 1;
const PRIVATE = 2;

// The period travels as quarter hours, so that paging past midnight keeps the same list.
const boardPages = definePager({
  name: 'voice',
  access,
  args: {
    metric: arg.oneOf('voice', 'stream'),
    from: arg.integer,
    to: arg.integer,
    channelId: arg.text,
    /** The sum of `PRESENT_ONLY` and `PRIVATE`, where they hold. */
    flags: arg.integer,
  },
});

@Injectable()
export class VoiceTimeCommands {
  constructor(
    private readonly voice: VoiceTimeService,
    private readonly paginator: PaginatorService,
    private readonly visibility: VisibilityService,
  ) {}

  @Command(time)
  time(ctx: MemberContext, options: OptionsOf<typeof time>): Promise<Reply> {
    return this.personal(ctx, 'voice', options);
  }

  @Command(streamtime)
  streamtime(ctx: MemberContext, options: OptionsOf<typeof streamtime>): Promise<Reply> {
    return this.personal(ctx, 'stream', options);
  }

  @Command(board)
  async board(ctx: MemberContext, options: OptionsOf<typeof board>): Promise<Reply> {
    return this.open(ctx, 'voice', await this.filterOf(ctx, options));
  }

  @Command(streamboard)
  async streamboard(ctx: MemberContext, options: OptionsOf<typeof streamboard>): Promise<Reply> {
    const filter = await this.filterOf(ctx, options);
    if (!options.names_only) return this.open(ctx, 'stream', filter);
    if (!hasAccess(ctx.access, 'admin')) throw forbidden('The list of names is for admins.');
    const places = await this.voice.board(ctx, 'stream', filter, { limit: MAX_EXPORT_ROWS });
    const isPrivate = await this.isPrivate(ctx, filter);
    return { ...card(namesCard(places, filter)), ...(isPrivate && { isPrivate }) };
  }

  @Command(exportBoard)
  async export(ctx: MemberContext, options: OptionsOf<typeof exportBoard>): Promise<Reply> {
    const { rows, csv } = await this.voice.export(ctx, 'voice', await this.filterOf(ctx, options));
    const summary =
      rows === MAX_EXPORT_ROWS
        ? `The first ${formatCount(rows)} members, which is the limit.`
        : `${plural(rows, 'member')}.`;
    return { ...success('Voice time', summary), files: [{ name: 'voice-time.csv', data: csv }] };
  }

  @Pages(boardPages)
  async page(
    ctx: MemberContext,
    { metric, from, to, channelId, flags }: ArgsOf<typeof boardPages>,
    slice: PageSlice,
  ): Promise<PageView> {
    const filter = {
      from: new Date(from * QUARTER_HOUR),
      to: new Date(to * QUARTER_HOUR),
      channelId,
      isPresentOnly: (flags & PRESENT_ONLY) !== 0,
      hiddenIds: flags & PRIVATE ? [] : await this.visibility.hiddenFromReaders(ctx, ctx.channelId),
    };
    const places = await this.voice.board(ctx, metric, filter, slice);
    return {
      total: await this.voice.boardSize(ctx, metric, filter),
      message: card(boardCard(metric, places, filter)),
    };
  }

  private async personal(
    ctx: MemberContext,
    metric: Metric,
    { user, hour, ...options }: ValuesOf<typeof personal>,
  ): Promise<Reply> {
    if (hour !== undefined && (options.start_hour ?? options.end_hour) !== undefined)
      throw invalidRequest('hour: give one hour or a range, not both');
    const filter = await this.filterOf(
      ctx,
      hour === undefined ? options : { ...options, start_hour: hour, end_hour: hour },
    );
    const userId = user ? personOf(user) : ctx.userId;
    return card(timeCard(metric, userId, await this.voice.timesOf(ctx, userId, filter), filter));
  }

  private async open(ctx: MemberContext, metric: Metric, filter: Filter): Promise<Reply> {
    const { from, to, channelId = '', isPresentOnly } = filter;
    const isPrivate = await this.isPrivate(ctx, filter);
    const quarters = (instant: Date): number => instant.getTime() / QUARTER_HOUR;
    const board = await this.paginator.open(ctx, boardPages, {
      metric,
      from: quarters(from),
      to: quarters(to),
      channelId,
      flags: (isPresentOnly ? PRESENT_ONLY : 0) + (isPrivate ? PRIVATE : 0),
    });
    return { ...board, ...(isPrivate && { isPrivate }) };
  }

  /** A list that tells of a channel which some of its readers cannot see is for its sender alone. */
  private async isPrivate(ctx: MemberContext, filter: Filter): Promise<boolean> {
    const hidden = await this.visibility.hiddenFromReaders(ctx, ctx.channelId);
    return hidden.length > 0 && this.voice.touches(ctx, filter, hidden);
  }

  private async filterOf(
    ctx: MemberContext,
    options: ValuesOf<typeof scope> & { present?: boolean | undefined },
  ): Promise<Filter> {
    return {
      ...(await this.voice.period(ctx, options)),
      channelId: options.channel?.id,
      isPresentOnly: options.present,
    };
  }
}
