import { ChannelType, GatewayIntentBits as Intent, InteractionType } from 'discord-api-types/v10';
import type { SimGuild } from './guild.js';
import { commandData, type Input, menuData, Resolver } from './interactions/command-data.js';
import { pickData, pressData, submitData } from './interactions/component-data.js';
import { Exchange, type Outcome, type SimModal } from './interactions/exchange.js';
import { MAX_FILE_BYTES } from './limits/message.js';
import type { SimMessage } from './message.js';
import { channelPayload, memberPayload, userPayload, voicePayload } from './payloads.js';
import { permissionsOf } from './permissions.js';
import type { ChannelState, MemberState, RoleState, UserState, VoiceState } from './state.js';
import { isLockedFor } from './threads.js';

const JOIN_NOTICE = 7;

/** A member of a guild, with what a person can do in Discord's client. */
export class Person implements MemberState {
  readonly roleIds = new Set<string>();
  readonly joinedAt: string;
  /** Their pictures and bio in this guild. */
  readonly profile: { avatar?: string | null; banner?: string | null; bio?: string | null } = {};
  nick: string | null = null;
  pending = false;
  boostingSince: string | null = null;
  timedOutUntil: string | null = null;
  voice: VoiceState | undefined;
  /** Their latest interaction, and its event for delivering it a second time. */
  lastInteraction: { exchange: Exchange; payload: object } | undefined;

  constructor(
    readonly guild: SimGuild,
    readonly user: UserState,
  ) {
    this.joinedAt = guild.discord.clock.now().toISOString();
  }

  get id(): string {
    return this.user.id;
  }

  get isTimedOut(): boolean {
    return (
      this.timedOutUntil !== null &&
      Date.parse(this.timedOutUntil) > this.guild.discord.clock.millis()
    );
  }

  /** What the bot has sent them directly, oldest first. */
  get directMessages(): SimMessage[] {
    return this.guild.discord.directMessages.to(this);
  }

  closesDirectMessages(): void {
    this.guild.discord.directMessages.closed.add(this.id);
  }

  acceptsRules(): void {
    if (this.pending) this.changes(() => (this.pending = false));
  }

  /** The bot first hears of a private thread when it is added to it. */
  joinsThread(thread: ChannelState): void {
    (thread.memberIds ??= new Set()).add(this.id);
    if (this === this.guild.bot) this.guild.emitChannel('CREATE', thread);
  }

  isTimedOutUntil(until: string | null): void {
    this.changes(() => (this.timedOutUntil = until));
  }

  /** `type` is Discord's message type: 19 is a reply, 7 a join notice. */
  says(content: string, channel = this.guild.general, type = 0): SimMessage {
    const message = this.draft(channel, type);
    message.content = content;
    return this.guild.publish(message);
  }

  repliesTo(earlier: SimMessage, content: string): SimMessage {
    const message = this.draft(earlier.channel, 19);
    return this.guild.publish(Object.assign(message, { content, repliesTo: earlier }));
  }

  attaches(filename: string, data: Buffer | string, channel = this.guild.general): SimMessage {
    const message = this.draft(channel);
    message.attachments = [this.guild.discord.cdn.upload(filename, data)];
    return this.guild.publish(message);
  }

  reacts(message: SimMessage, emoji = '👍'): void {
    this.assertAdmitted();
    message.reactions.set(emoji, new Set(message.reactions.get(emoji)).add(this.id));
    const data = {
      ...this.reaction(message, emoji),
      member: memberPayload(this),
      message_author_id: message.author.id,
    };
    this.guild.emitIn(message.channel, 'MESSAGE_REACTION_ADD', data, {
      intent: Intent.GuildMessageReactions,
    });
  }

  unreacts(message: SimMessage, emoji = '👍'): void {
    message.reactions.get(emoji)?.delete(this.id);
    this.guild.emitIn(message.channel, 'MESSAGE_REACTION_REMOVE', this.reaction(message, emoji), {
      intent: Intent.GuildMessageReactions,
    });
  }

  /** Also moves, mutes and starts a stream: the state is replaced as a whole. */
  joinsVoice(channel: ChannelState, state: Omit<VoiceState, 'channelId'> = {}): void {
    this.assertAdmitted();
    const suppress = state.suppress ?? channel.type === ChannelType.GuildStageVoice;
    this.setVoice({ ...state, suppress, channelId: channel.id });
  }

  leavesVoice(): void {
    this.setVoice(undefined);
  }

  has(role: RoleState): boolean {
    return this.roleIds.has(role.id);
  }

  /** Being given a role lets a member in without accepting the rules. */
  gains(role: RoleState): void {
    if (this.has(role)) return;
    this.pending = false;
    this.changes(() => this.roleIds.add(role.id));
  }

  loses(role: RoleState): void {
    if (this.has(role)) this.changes(() => this.roleIds.delete(role.id));
  }

  boosts(): void {
    this.changes(() => (this.boostingSince = this.guild.discord.clock.now().toISOString()));
  }

  isRenamed(nick: string | null): void {
    this.changes(() => (this.nick = nick));
  }

  wearsTagOf(guild: { id: string } | null): void {
    this.changes(() => (this.user.tagGuildId = guild?.id ?? null));
  }

  leaves(): void {
    if (this.voice) this.leavesVoice();
    this.guild.members.delete(this.id);
    this.guild.formerMembers.set(this.id, this);
    this.guild.emit(
      'GUILD_MEMBER_REMOVE',
      { guild_id: this.guild.id, user: userPayload(this.user) },
      { intent: Intent.GuildMembers },
    );
    // A member's own overwrites do not outlast their membership.
    for (const channel of this.guild.channels.values()) {
      if (!channel.overwrites.some(({ id }) => id === this.id)) continue;
      channel.overwrites = channel.overwrites.filter(({ id }) => id !== this.id);
      this.guild.emitChannel('UPDATE', channel);
    }
  }

  runs(
    line: string,
    options: Record<string, Input> = {},
    channel = this.guild.general,
  ): Promise<Outcome> {
    return this.interact(
      InteractionType.ApplicationCommand,
      commandData(this.guild, this, line, options),
      channel,
    );
  }

  usesMenu(message: SimMessage, label: string): Promise<Outcome> {
    return this.interact(
      InteractionType.ApplicationCommand,
      menuData(this.guild, label, message),
      message.channel,
    );
  }

  /** Starts typing into an option, and gets the suggestions. */
  types(line: string, option: string, text: string): Promise<Outcome> {
    const data = commandData(this.guild, this, line, { [option]: text }, option);
    return this.interact(InteractionType.ApplicationCommandAutocomplete, data, this.guild.general);
  }

  presses(message: SimMessage, label: string | RegExp): Promise<Outcome> {
    return this.interact(
      InteractionType.MessageComponent,
      pressData(message, label),
      message.channel,
      message,
    );
  }

  picks(
    message: SimMessage,
    picks: Input | readonly Input[],
    placeholder?: string,
  ): Promise<Outcome> {
    const data = pickData(message, [picks].flat(), new Resolver(this.guild, this), placeholder);
    return this.interact(InteractionType.MessageComponent, data, message.channel, message);
  }

  submits(modal: SimModal, typed: Record<string, string>): Promise<Outcome> {
    return this.interact(
      InteractionType.ModalSubmit,
      submitData(modal, typed),
      modal.channel,
      modal.source,
    );
  }

  private assertAdmitted(): void {
    if (this.pending) throw new Error(`${this.user.username} has not accepted the rules.`);
  }

  private draft(channel: ChannelState, type = 0): SimMessage {
    if (type !== JOIN_NOTICE) this.assertAdmitted();
    if (channel.isLocked && isLockedFor(channel, permissionsOf(this.guild, this, channel)))
      throw new Error(`${this.user.username} cannot write in a locked thread.`);
    return this.guild.draft(channel, this.user, type);
  }

  private changes(change: () => unknown): void {
    change();
    this.guild.emit(
      'GUILD_MEMBER_UPDATE',
      { ...memberPayload(this), guild_id: this.guild.id },
      {
        intent: this.user === this.guild.discord.bot ? 0 : Intent.GuildMembers,
      },
    );
  }

  private reaction({ id, channel }: SimMessage, name: string): object {
    return {
      user_id: this.id,
      channel_id: channel.id,
      message_id: id,
      guild_id: this.guild.id,
      emoji: { id: null, name },
      burst: false,
      type: 0,
    };
  }

  private setVoice(voice: VoiceState | undefined): void {
    this.voice = voice;
    const data = { ...voicePayload(this), guild_id: this.guild.id, member: memberPayload(this) };
    this.guild.emit('VOICE_STATE_UPDATE', data, { intent: Intent.GuildVoiceStates });
  }

  private interact(
    type: InteractionType,
    data: object,
    channel: ChannelState,
    source?: SimMessage,
  ): Promise<Outcome> {
    this.assertAdmitted();
    const { guild } = this;
    const { discord } = guild;
    const exchange = new Exchange(discord.newId(), type, guild, channel, source);
    const payload = {
      id: exchange.id,
      application_id: discord.bot.id,
      type,
      data,
      token: exchange.token,
      version: 1,
      guild_id: guild.id,
      guild: { id: guild.id, locale: 'en-US', features: guild.features },
      channel_id: channel.id,
      channel: channelPayload(guild, channel),
      member: { ...memberPayload(this), permissions: String(permissionsOf(guild, this, channel)) },
      message: source?.payload(),
      app_permissions: String(permissionsOf(guild, guild.bot, channel)),
      locale: 'en-US',
      guild_locale: 'en-US',
      entitlements: [],
      authorizing_integration_owners: { 0: guild.id },
      context: 0,
      attachment_size_limit: MAX_FILE_BYTES,
    };
    this.lastInteraction = { exchange, payload };
    discord.open(exchange);
    guild.emit('INTERACTION_CREATE', payload);
    return exchange.outcome;
  }
}
