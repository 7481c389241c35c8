import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { LRUCache } from 'lru-cache';
import { forbidden, invalidRequest, messageOf, notFound } from '../../platform/index.js';
import type { DemoGuild } from '../demo.js';
import type { Input } from '../discord/interactions/command-data.js';
import { type Exchange, type Outcome, SimModal } from '../discord/interactions/exchange.js';
import type { SimMessage } from '../discord/message.js';
import { canView } from '../discord/payloads.js';
import { permissionsOf } from '../discord/permissions.js';
import type { Person } from '../discord/person.js';
import type { DiscordSimulator } from '../discord/simulator.js';
import type { ChannelState } from '../discord/state.js';
import type { Action, OptionValue, Result, Seat, View } from './shapes.js';
import type { TimeTravel } from './time-travel.js';
import { channelsOf, membersOf, messageView, modalView, nameOf } from './views.js';

const MESSAGES_SHOWN = 50;
const KEPT = 500;
/** The bot's direct messages to the member, which can only be read. */
const INBOX = { id: 'inbox', name: 'direct-messages', type: ChannelType.DM, isVisible: true };

interface Place {
  readonly demo: DemoGuild;
  readonly person: Person;
  readonly channel: ChannelState;
}

interface Asked {
  readonly person: Person;
  readonly exchange: Exchange;
  readonly line: string | undefined;
}

/** Discord's client for the simulator: what a member sees, and what they can do. */
export class Playground {
  /** Private replies are in no channel, so they are found through what was asked. */
  private readonly asked: Asked[] = [];
  private readonly modals = new LRUCache<string, SimModal>({ max: KEPT });

  constructor(
    private readonly discord: DiscordSimulator,
    private readonly demos: readonly [DemoGuild, ...DemoGuild[]],
    private readonly time: TimeTravel,
  ) {}

  view(seat: Seat): View {
    const place = this.placeOf(seat);
    const { person, channel } = place;
    const { guild } = person;
    const isInbox = seat.channelId === INBOX.id;
    const answered = new Map(
      this.asked.flatMap(({ person: { user }, exchange, line }) =>
        line
          ? exchange.posted.map(({ id }) => [id, `${nameOf(guild, user)} used ${line}`] as const)
          : [],
      ),
    );
    return {
      guildId: guild.id,
      userId: person.id,
      channelId: isInbox ? INBOX.id : channel.id,
      now: this.discord.clock.now().toISOString(),
      guilds: this.demos.map(({ guild: { id, name } }) => ({ id, name })),
      members: membersOf(guild),
      channels: [...channelsOf(person), INBOX],
      roles: [...guild.roles.values()].map(({ id, name }) => ({ id, name })),
      messages: (isInbox ? this.discord.directMessages.to(person) : this.messagesAt(place))
        .slice(-MESSAGES_SHOWN)
        .map((message) => messageView(message, person, answered.get(message.id))),
    };
  }

  file(messageId: string, index: number): SimMessage['files'][number] {
    const all = [
      ...this.asked.flatMap(({ exchange }) => exchange.posted),
      ...[...this.discord.users.values()].flatMap((user) => this.discord.directMessages.to(user)),
      ...this.demos.flatMap(({ guild }) =>
        [...guild.channels.values()].flatMap((channel) => guild.botMessagesIn(channel)),
      ),
    ];
    const file = all.find(({ id }) => id === messageId)?.files[index];
    if (!file) throw notFound('There is no such file.');
    return file;
  }

  async act(seat: Seat, action: Action): Promise<Result> {
    const place = this.placeOf(seat);
    const { demo, person, channel } = place;
    switch (action.type) {
      case 'say':
        if (!(permissionsOf(person.guild, person, channel) & Can.SendMessages))
          throw forbidden('This member may not write in this channel.');
        person.says(action.content, channel);
        return {};
      case 'react': {
        const message = this.messageAt(place, action.messageId);
        if (message.reactions.get(action.emoji)?.has(person.id))
          person.unreacts(message, action.emoji);
        else person.reacts(message, action.emoji);
        return {};
      }
      case 'vote': {
        const { poll } = this.messageAt(place, action.messageId);
        poll?.toggle(person.id, action.answerId, person.guild.discord.clock.now());
        return {};
      }
      case 'voice': {
        const room = person.guild.channels.get(action.channelId ?? '');
        if (room) person.joinsVoice(room);
        else if (person.voice) person.leavesVoice();
        return {};
      }
      case 'jump':
        return this.time.jump(demo, action.to);
      default:
        return this.interact(place, action);
    }
  }

  private async interact(place: Place, action: Interaction): Promise<Result> {
    const { person } = place;
    let outcome: Outcome;
    try {
      const answer = this.begin(place, action);
      const exchange = person.lastInteraction?.exchange;
      if (exchange && action.type !== 'suggest') {
        this.asked.push({
          person,
          exchange,
          line: action.type === 'run' ? action.line : undefined,
        });
        this.asked.splice(0, this.asked.length - KEPT);
      }
      outcome = await answer;
    } catch (error) {
      // The simulator throws where Discord's own client would show an error.
      throw invalidRequest(messageOf(error));
    }
    if (Array.isArray(outcome)) return { choices: outcome };
    if (!(outcome instanceof SimModal)) return {};
    const id = this.discord.newId();
    this.modals.set(id, outcome);
    return { modal: modalView(id, outcome) };
  }

  private begin(place: Place, action: Interaction): Promise<Outcome> {
    const { person, channel } = place;
    switch (action.type) {
      case 'run': {
        const options = Object.entries(action.options).map(
          ([name, value]) => [name, this.inputOf(value)] as const,
        );
        return person.runs(action.line, Object.fromEntries(options), channel);
      }
      case 'suggest':
        return person.types(action.line, action.option, action.text);
      case 'press':
        return person.presses(this.messageAt(place, action.messageId), action.customId);
      case 'pick':
        return person.picks(
          this.messageAt(place, action.messageId),
          action.values,
          action.customId,
        );
      case 'submit': {
        const modal = this.modals.get(action.modalId);
        if (!modal) throw notFound('This form is no longer open.');
        return person.submits(modal, action.values);
      }
    }
  }

  private inputOf(value: OptionValue): Input {
    if (typeof value !== 'object') return value;
    return this.discord.cdn.upload(value.filename, Buffer.from(value.base64, 'base64'));
  }

  private placeOf({ guildId, userId = '', channelId = '' }: Seat): Place {
    const demo = this.demos.find(({ guild }) => guild.id === guildId) ?? this.demos[0];
    const { guild } = demo;
    const person = guild.members.get(userId) ?? guild.owner;
    const asked = guild.channels.get(channelId);
    return { demo, person, channel: asked && canView(guild, person, asked) ? asked : demo.quiet };
  }

  /** Oldest first. */
  private messagesAt({ person, channel }: Place): SimMessage[] {
    const own = this.asked
      .filter((asked) => asked.person === person)
      .flatMap(({ exchange }) => exchange.posted)
      .filter((message) => message.isPrivate && !message.isDeleted && message.channel === channel);
    return [...person.guild.messagesIn(channel), ...own].sort((a, b) =>
      Number(BigInt(a.id) - BigInt(b.id)),
    );
  }

  private messageAt(place: Place, messageId: string): SimMessage {
    const message = this.messagesAt(place).find(({ id }) => id === messageId);
    if (!message) throw notFound('That message is gone.');
    return message;
  }
}

type Interaction = Extract<Action, { type: 'run' | 'suggest' | 'press' | 'pick' | 'submit' }>;
