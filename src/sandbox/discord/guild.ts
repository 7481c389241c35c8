import {
  ChannelType,
  GatewayIntentBits as Intent,
  PermissionFlagsBits as Can,
} from 'discord-api-types/v10';
import type { DispatchOptions } from './gateway-server.js';
import { SimMessage } from './message.js';
import {
  bareMemberPayload,
  canView,
  gatewayChannelPayload,
  guildCreatePayload,
  guildPayload,
  memberPayload,
  rolePayload,
  userPayload,
} from './payloads.js';
import { isThread, permissionsOf } from './permissions.js';
import { Person } from './person.js';
import type { DiscordSimulator } from './simulator.js';
import type { ChannelState, GuildState, RoleState, UserState } from './state.js';

const KEPT_MESSAGES = 2000;
const POSITIONS = { bottom: 1, aboveInvitedBot: 2, wellPlacedBot: 100 };

const EVERYONE =
  Can.ViewChannel |
  Can.SendMessages |
  Can.SendMessagesInThreads |
  Can.ReadMessageHistory |
  Can.AddReactions |
  Can.SendPolls |
  Can.Connect |
  Can.ChangeNickname |
  Can.UseApplicationCommands;
const BOT =
  Can.KickMembers |
  Can.BanMembers |
  Can.ManageChannels |
  Can.ManageMessages |
  Can.EmbedLinks |
  Can.AttachFiles |
  Can.MoveMembers |
  Can.ManageRoles |
  Can.ModerateMembers;

const GUILDS = { intent: Intent.Guilds };
const MODERATION = { intent: Intent.GuildModeration };

interface ChannelOptions extends Partial<
  Pick<ChannelState, 'type' | 'topic' | 'slowmodeSeconds' | 'overwrites'>
> {
  readonly parent?: ChannelState;
}

interface MemberOptions {
  readonly roles?: readonly RoleState[];
  readonly isBot?: boolean;
  /** They have yet to accept the server's rules. */
  readonly pending?: boolean;
}

/** A Discord server. It starts with an owner, the bot, its role and a `general` channel. */
export class SimGuild implements GuildState {
  readonly members = new Map<string, Person>();
  readonly roles = new Map<string, RoleState>();
  readonly channels = new Map<string, ChannelState>();
  /** By user id. */
  readonly bans = new Map<string, { reason: string | null }>();
  readonly owner: Person;
  readonly bot: Person;
  readonly botRole: RoleState;
  readonly general: ChannelState;
  ownerId: string;
  afkChannelId: string | null = null;
  systemChannelId: string | null = null;
  features: string[] = [];
  mfaLevel: 0 | 1 = 0;
  /** Discord refuses every upload here, in answers to interactions too. */
  uploadsLimited = false;
  /** What a channel's name may not contain, as in a server that is listed in Discovery. */
  refusedNames: (string | RegExp)[] = [];
  /** The same for a channel's topic. */
  refusedTopics: (string | RegExp)[] = [];
  hasBot = false;
  isAvailable = true;
  onlineCount = 0;
  /** By user id, as each last left. A timeout outlasts leaving. */
  readonly formerMembers = new Map<string, Person>();
  private readonly messages: SimMessage[] = [];
  private newRolePosition = POSITIONS.aboveInvitedBot;

  constructor(
    readonly discord: DiscordSimulator,
    readonly id: string,
    public name: string,
  ) {
    this.addRole('@everyone', { id, position: 0, permissions: EVERYONE });
    this.botRole = this.addRole(discord.bot.username, {
      position: POSITIONS.bottom,
      permissions: BOT,
      managed: true,
    });
    this.general = this.addChannel('general');
    this.owner = this.addMember('owner');
    this.ownerId = this.owner.id;
    this.bot = this.addMember(discord.bot, { roles: [this.botRole] });
  }

  /** Moves the bot's role up to position 100, as an admin who has read the manual does. */
  setUpWell(): this {
    this.newRolePosition = POSITIONS.bottom;
    this.editRole(this.botRole, { position: POSITIONS.wellPlacedBot });
    return this;
  }

  requiresTwoFactor(isRequired = true): void {
    this.mfaLevel = isRequired ? 1 : 0;
    this.edit({});
  }

  /** A name makes a new user. Pass a user to bring the same one into another guild, or back. */
  addMember(
    who: string | UserState,
    { roles = [], isBot = false, pending = false }: MemberOptions = {},
  ): Person {
    const person = new Person(
      this,
      typeof who === 'string' ? this.discord.addUser(who, { isBot }) : who,
    );
    person.pending = pending;
    person.timedOutUntil = this.formerMembers.get(person.id)?.timedOutUntil ?? null;
    for (const { id } of roles) person.roleIds.add(id);
    this.members.set(person.id, person);
    this.emit(
      'GUILD_MEMBER_ADD',
      { ...memberPayload(person), guild_id: this.id },
      { intent: Intent.GuildMembers },
    );
    return person;
  }

  /** Banning someone who is banned already changes nothing, not even the reason. */
  ban(user: UserState, reason: string | null = null): void {
    if (this.bans.has(user.id)) return;
    this.bans.set(user.id, { reason });
    this.emitBan('ADD', user);
    this.members.get(user.id)?.leaves();
  }

  unban(user: UserState): void {
    this.bans.delete(user.id);
    this.emitBan('REMOVE', user);
  }

  private emitBan(change: 'ADD' | 'REMOVE', user: UserState): void {
    if (permissionsOf(this, this.bot) & (Can.BanMembers | Can.ViewAuditLog))
      this.emit(`GUILD_BAN_${change}`, { guild_id: this.id, user: userPayload(user) }, MODERATION);
  }

  /** By default it is above the bot's role, and below it in a server that is set up well. */
  addRole(name: string, options: Partial<RoleState> = {}): RoleState {
    const role = {
      id: this.discord.newId(),
      name,
      position: this.newRolePosition,
      permissions: 0n,
      managed: false,
      ...options,
    };
    this.roles.set(role.id, role);
    this.emit('GUILD_ROLE_CREATE', { guild_id: this.id, role: rolePayload(role) }, GUILDS);
    return role;
  }

  editRole(
    role: RoleState,
    changes: Partial<Pick<RoleState, 'name' | 'position' | 'permissions'>>,
  ): void {
    this.emit(
      'GUILD_ROLE_UPDATE',
      { guild_id: this.id, role: rolePayload(Object.assign(role, changes)) },
      GUILDS,
    );
  }

  deleteRole({ id }: RoleState): void {
    this.roles.delete(id);
    for (const member of this.members.values()) member.roleIds.delete(id);
    this.emit('GUILD_ROLE_DELETE', { guild_id: this.id, role_id: id }, GUILDS);
  }

  addChannel(
    name: string,
    { type = ChannelType.GuildText, parent, ...rest }: ChannelOptions = {},
  ): ChannelState {
    const channel = {
      id: this.discord.newId(),
      name,
      type,
      parentId: parent?.id ?? null,
      overwrites: [],
      ...rest,
    };
    this.channels.set(channel.id, channel);
    this.discord.guildsByChannel.set(channel.id, this);
    this.emitChannel('CREATE', channel);
    return channel;
  }

  addVoiceChannel(name: string, parent?: ChannelState): ChannelState {
    return this.addChannel(name, { type: ChannelType.GuildVoice, parent });
  }

  archive(thread: ChannelState, { locked = false } = {}): void {
    this.emitChannel('UPDATE', Object.assign(thread, { isArchived: true, isLocked: locked }));
  }

  unarchive(thread: ChannelState, { locked = false } = {}): void {
    this.emitChannel('UPDATE', Object.assign(thread, { isArchived: false, isLocked: locked }));
  }

  /** Sets a channel's overwrite for a role or a member. */
  overwrite(channel: ChannelState, { id }: { id: string }, { allow = 0n, deny = 0n }): void {
    const type = this.roles.has(id) ? 0 : 1;
    channel.overwrites = [
      ...channel.overwrites.filter((overwrite) => overwrite.id !== id),
      { id, type, allow, deny },
    ];
    this.emitChannel('UPDATE', channel);
  }

  deleteChannel(channel: ChannelState): void {
    this.emitChannel('DELETE', channel);
    this.channels.delete(channel.id);
  }

  edit(
    changes: Partial<Pick<GuildState, 'name' | 'afkChannelId' | 'systemChannelId' | 'features'>>,
  ): void {
    Object.assign(this, changes);
    this.emit('GUILD_UPDATE', guildPayload(this), GUILDS);
  }

  invitesBot(): void {
    this.hasBot = true;
    this.emit('GUILD_CREATE', guildCreatePayload(this, this.bot), GUILDS);
  }

  removesBot(): void {
    this.emit('GUILD_DELETE', { id: this.id }, GUILDS);
    this.hasBot = false;
  }

  goesDown(): void {
    this.emit('GUILD_DELETE', { id: this.id, unavailable: true }, GUILDS);
    this.isAvailable = false;
  }

  comesBack(): void {
    this.isAvailable = true;
    this.invitesBot();
  }

  /** Oldest first. */
  messagesIn(channel: ChannelState): SimMessage[] {
    return this.messages.filter((message) => message.channel === channel && !message.isDeleted);
  }

  botMessagesIn(channel: ChannelState): SimMessage[] {
    return this.messagesIn(channel).filter(({ author }) => author === this.discord.bot);
  }

  draft(channel: ChannelState, author: UserState, type = 0): SimMessage {
    return new SimMessage(
      this.discord.newId(),
      channel,
      author,
      this.discord.clock.now().toISOString(),
      type,
    );
  }

  publish(message: SimMessage): SimMessage {
    const { channel } = message;
    if (channel.isArchived) this.unarchive(channel, { locked: channel.isLocked });
    if (this.messages.push(message) > KEPT_MESSAGES * 2) this.messages.splice(0, KEPT_MESSAGES);
    const data = this.messageEvent(message);
    const isReadable =
      message.author === this.discord.bot || message.content.includes(`<@${this.discord.bot.id}>`);
    const withoutContent = isReadable
      ? data
      : { ...data, content: '', embeds: [], attachments: [], components: [], poll: undefined };
    this.emitIn(message.channel, 'MESSAGE_CREATE', data, {
      intent: Intent.GuildMessages,
      withoutContent,
    });
    return message;
  }

  /** An author who is no member is a webhook. */
  messageEvent(message: SimMessage): object {
    const member = this.members.get(message.author.id);
    return {
      ...message.payload(),
      guild_id: this.id,
      ...(member ? { member: bareMemberPayload(member) } : { webhook_id: message.author.id }),
    };
  }

  deleteMessage(message: SimMessage): void {
    message.isDeleted = true;
    if (message.isPrivate) return;
    const data = { id: message.id, channel_id: message.channel.id, guild_id: this.id };
    this.emitIn(message.channel, 'MESSAGE_DELETE', data, { intent: Intent.GuildMessages });
  }

  emit(type: string, data: object, options: DispatchOptions = {}): void {
    if (this.hasBot && this.isAvailable)
      this.discord.gateway.dispatch(type, data, { ...options, guildId: this.id });
  }

  /** The bot hears nothing from a channel that it cannot view. */
  emitIn(channel: ChannelState, type: string, data: object, options: DispatchOptions): void {
    if (canView(this, this.bot, channel)) this.emit(type, data, options);
  }

  emitChannel(change: 'CREATE' | 'UPDATE' | 'DELETE', channel: ChannelState): void {
    if (!this.hasBot) return;
    const data = gatewayChannelPayload(this, this.bot, channel);
    if (isThread(channel)) this.emitIn(channel, `THREAD_${change}`, data, GUILDS);
    else this.emit(`CHANNEL_${change}`, data, GUILDS);
  }
}
