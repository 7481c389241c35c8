import { Injectable } from '@nestjs/common';
import {
  type ArgsOf,
  Command,
  Component,
  defineCommand,
  Draws,
  type GuildContext,
  hasAccess,
  invalidRequest,
  isId,
  isRefusal,
  type MemberContext,
  mentionedUserId,
  type Message,
  notFound,
  option,
  type OptionsOf,
  parseInput,
  type PickedUser,
  type Reply,
  success,
  typedList,
  update,
  type Use,
  userMention,
  warning,
} from '../../../../platform/index.js';
import { GuildDirectoryService, memberOf, VisibilityService } from '../../../core/guilds/index.js';
import { type Format, MAX_BANS } from '../plan.js';
import { cancelVeto, chooseInVeto, vetoView } from './map-bans.views.js';
import { poolSchema, vetoPanel } from '../map-bans.feature.js';
import { MapBansService } from '../map-bans.service.js';

const MAX_TYPED = 2000;

const captains = {
  captain1: option.user('The captain who goes first'),
  captain2: option.user('The other captain'),
};
const mapOptions = {
  ...captains,
  format: option
    .choice('Best of 1, unless given', { '1': 'Best of 1', '3': 'Best of 3', '5': 'Best of 5' })
    .optional(),
};

const valorantMaps = defineCommand({
  name: 'valorant mapban',
  description: 'Have two captains ban and pick maps',
  access: 'member',
  options: mapOptions,
});
const valorantDraft = defineCommand({
  name: 'valorant draft',
  description: 'Have two captains pick five agents each',
  access: 'member',
  options: {
    ...captains,
    bans: option.integer('How many agents each bans first', { min: 0, max: MAX_BANS }).optional(),
  },
});
const csMaps = defineCommand({ ...valorantMaps, name: 'counterstrike mapban' });
const csDraft = defineCommand({
  name: 'counterstrike draft',
  description: 'Have two captains pick their players',
  access: 'member',
  options: {
    ...captains,
    players: option
      .parsed(
        "Names or mentions; else the first captain's voice channel",
        typedList(MAX_TYPED),
        MAX_TYPED,
      )
      .optional(),
  },
});

type Captains = Record<keyof typeof captains, PickedUser>;

@Injectable()
export class MapBansCommands {
  constructor(
    private readonly mapBans: MapBansService,
    private readonly directory: GuildDirectoryService,
    private readonly visibility: VisibilityService,
  ) {}

  @Command(valorantMaps)
  valorantMaps(ctx: MemberContext, options: OptionsOf<typeof valorantMaps>): Promise<Reply> {
    return this.start(ctx, options, { kind: 'valorant_maps', bestOf: Number(options.format ?? 1) });
  }

  @Command(valorantDraft)
  valorantDraft(ctx: MemberContext, options: OptionsOf<typeof valorantDraft>): Promise<Reply> {
    return this.start(ctx, options, { kind: 'valorant_agents', bans: options.bans });
  }

  @Command(csMaps)
  csMaps(ctx: MemberContext, options: OptionsOf<typeof csMaps>): Promise<Reply> {
    return this.start(ctx, options, {
      kind: 'counterstrike_maps',
      bestOf: Number(options.format ?? 1),
    });
  }

  @Command(csDraft)
  async csDraft(ctx: MemberContext, options: OptionsOf<typeof csDraft>): Promise<Reply> {
    const entries = options.players ?? (await this.inVoiceWith(ctx, options.captain1.userId));
    const pool = parseInput(poolSchema, await this.playerNames(ctx, entries, options), 'players');
    return this.start(ctx, options, { kind: 'counterstrike_players', pool });
  }

  @Component(chooseInVeto)
  async choose(
    ctx: MemberContext,
    { vetoId, turn }: ArgsOf<typeof chooseInVeto>,
    use: Use,
  ): Promise<Reply> {
    const choice = { userId: ctx.userId, turn, choice: use.values[0] ?? '' };
    return update(vetoView(await this.mapBans.choose(ctx, vetoId, choice)));
  }

  @Component(cancelVeto)
  async cancel(ctx: MemberContext, { vetoId }: ArgsOf<typeof cancelVeto>): Promise<Reply> {
    const byUserId = hasAccess(ctx.access, 'admin') ? undefined : ctx.userId;
    return update(vetoView(await this.mapBans.cancel(ctx, vetoId, byUserId)));
  }

  @Draws(vetoPanel)
  async draw(ctx: GuildContext, vetoId: string): Promise<Message> {
    try {
      return vetoView(await this.mapBans.find(ctx, vetoId));
    } catch (error) {
      // A captain has had their data erased.
      if (isRefusal(error, notFound)) return warning('This is over');
      throw error;
    }
  }

  private async start(
    ctx: MemberContext,
    { captain1, captain2 }: Captains,
    format: Format,
  ): Promise<Reply> {
    await this.mapBans.start(ctx, {
      ...format,
      firstCaptainId: memberOf(captain1),
      secondCaptainId: memberOf(captain2),
      channelId: ctx.channelId,
    });
    return success('Started', 'The captains take their turns in this channel.');
  }

  private async inVoiceWith(ctx: MemberContext, userId: string): Promise<string[]> {
    const states = await this.directory.voiceStates(ctx);
    const room = states.find((state) => state.userId === userId)?.channelId;
    // The players are named in this channel, and to the person who asks.
    const hidden = [
      ...(await this.visibility.hiddenFromActor(ctx)),
      ...(await this.visibility.hiddenFromReaders(ctx, ctx.channelId)),
    ];
    if (!room || hidden.includes(room))
      throw invalidRequest(
        'players: list them, or have the first captain join them in a voice channel that everyone here can see',
      );
    return states
      .filter(({ channelId }) => channelId === room)
      .map(({ userId }) => userMention(userId));
  }

  /** A menu cannot show a mention, so each becomes a username. Captains and bots are left out. */
  private async playerNames(
    ctx: GuildContext,
    entries: string[],
    { captain1, captain2 }: Captains,
  ): Promise<string[]> {
    const ids = entries.flatMap((entry) => mentionedUserId(entry) ?? []).filter(isId);
    const members = await this.directory.members(ctx, ids);
    return entries.flatMap((entry) => {
      const userId = mentionedUserId(entry);
      if (!userId) return entry;
      if (userId === captain1.userId || userId === captain2.userId) return [];
      const member = members.get(userId);
      if (!member) throw invalidRequest(`players: ${userId} is not known here, so type their name`);
      return member.isBot ? [] : member.username;
    });
  }
}
