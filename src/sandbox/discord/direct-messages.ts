import { ChannelType, RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { z } from 'zod';
import { createdAt } from '../../platform/index.js';
import { ApiError, found, readBody } from './api-error.js';
import { NONCE_WINDOW_MS, readMessage } from './limits/message.js';
import { SimMessage } from './message.js';
import { userPayload } from './payloads.js';
import type { Call } from './rest/rest-server.js';
import type { DiscordSimulator } from './simulator.js';
import type { ChannelState, UserState } from './state.js';

const NO_SHARED_GUILD = 50_278;
const openBody = z.strictObject({ recipient_id: z.string() });

interface Conversation {
  readonly user: UserState;
  readonly channel: ChannelState;
  readonly messages: SimMessage[];
  readonly byNonce: Map<string, SimMessage>;
}

/** The bot's direct messages. Opening a conversation always works: only sending is refused. */
export class DirectMessages {
  /** The ids of users who take no direct messages. */
  readonly closed = new Set<string>();
  private readonly byChannel = new Map<string, Conversation>();
  private readonly byUser = new Map<string, Conversation>();

  constructor(private readonly discord: DiscordSimulator) {}

  /** Oldest first. */
  to({ id }: { id: string }): SimMessage[] {
    return this.byUser.get(id)?.messages.filter(({ isDeleted }) => !isDeleted) ?? [];
  }

  handles({ param }: Call): boolean {
    return this.byChannel.has(param('channel'));
  }

  open({ body }: Call): object {
    const userId = readBody(openBody, body).recipient_id;
    const user = found(this.discord.users.get(userId), Code.UnknownUser, 'User');
    const id = this.byUser.get(userId)?.channel.id ?? this.discord.newId();
    const channel = { id, type: ChannelType.DM, name: '', parentId: null, overwrites: [] };
    const conversation = this.byUser.get(userId) ?? {
      user,
      channel,
      messages: [],
      byNonce: new Map(),
    };
    this.byChannel.set(id, conversation);
    this.byUser.set(userId, conversation);
    return { id, type: ChannelType.DM, flags: 0, recipients: [userPayload(user)] };
  }

  send(call: Call): object {
    const { discord } = this;
    const { user, channel, messages, byNonce } = this.of(call);
    const body = readMessage(call.body, call.files);
    if (!discord.guilds.values().some(({ hasBot, members }) => hasBot && members.has(user.id)))
      throw new ApiError(403, NO_SHARED_GUILD, 'No shared guild with this user');
    if (user.isBot || this.closed.has(user.id))
      throw new ApiError(403, Code.CannotSendMessagesToThisUser, 'Cannot message this user');

    const earlier = body.enforce_nonce ? byNonce.get(String(body.nonce)) : undefined;
    if (earlier && discord.clock.millis() - createdAt(earlier.id).getTime() < NONCE_WINDOW_MS)
      return earlier.payload();
    const sentAt = discord.clock.now().toISOString();
    const message = new SimMessage(discord.newId(), channel, discord.bot, sentAt).write(body, []);
    messages.push(message);
    if (body.nonce !== undefined) byNonce.set(String(body.nonce), message);
    return message.payload();
  }

  history(call: Call): SimMessage[] {
    return this.to(this.of(call).user);
  }

  remove(call: Call): undefined {
    const message = this.to(this.of(call).user).find(({ id }) => id === call.param('message'));
    found(message, Code.UnknownMessage, 'Message').isDeleted = true;
  }

  private of({ param }: Call): Conversation {
    return found(this.byChannel.get(param('channel')), Code.UnknownChannel, 'Channel');
  }
}
