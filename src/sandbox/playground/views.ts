import { ChannelType } from 'discord-api-types/v10';
import type { SimGuild } from '../discord/guild.js';
import type { SimModal } from '../discord/interactions/exchange.js';
import { type CommandOption, isBranch } from '../discord/limits/commands.js';
import type { SimMessage } from '../discord/message.js';
import { canView } from '../discord/payloads.js';
import type { Person } from '../discord/person.js';
import type { UserState } from '../discord/state.js';
import type { ChannelView, CommandView, MemberView, MessageView, ModalView } from './shapes.js';

const PARAGRAPH = 2;

export function nameOf(guild: SimGuild, user: UserState): string {
  return guild.members.get(user.id)?.nick ?? user.globalName ?? user.username;
}

export function membersOf(guild: SimGuild): MemberView[] {
  return [...guild.members.values()].map(({ id, user, boostingSince, voice }) => ({
    id,
    name: nameOf(guild, user),
    note: id === guild.ownerId ? 'owner' : boostingSince && 'booster',
    isBot: user.isBot,
    voiceChannelId: voice?.channelId ?? null,
  }));
}

export function channelsOf(viewer: Person): ChannelView[] {
  return [...viewer.guild.channels.values()].map((channel) => ({
    id: channel.id,
    name: channel.name,
    type: channel.type,
    isVisible: channel.type !== ChannelType.GuildCategory && canView(viewer.guild, viewer, channel),
  }));
}

export function messageView(
  message: SimMessage,
  viewer: Person,
  answers: string | undefined,
): MessageView {
  const { id, author, timestamp, isPrivate, content, embeds, rows, edits, poll } = message;
  return {
    id,
    author: { id: author.id, name: nameOf(viewer.guild, author), isBot: author.isBot },
    timestamp,
    answers: answers ?? null,
    isPrivate,
    content,
    embeds,
    components: rows,
    attachments: message.files.map(({ name }, index) => ({
      filename: name,
      url: `/sandbox/files/${id}/${index}?edit=${edits}`,
    })),
    poll: poll && {
      question: poll.question,
      answers: poll.answers.map(({ voterIds, ...answer }) => ({
        ...answer,
        count: voterIds.size,
        isOwn: voterIds.has(viewer.id),
      })),
      isMultiple: poll.isMultiple,
      expiry: poll.expiry.toISOString(),
    },
    reactions: [...message.reactions]
      .filter(([, userIds]) => userIds.size > 0)
      .map(([emoji, userIds]) => ({ emoji, count: userIds.size, isOwn: userIds.has(viewer.id) })),
  };
}

export function modalView(id: string, { body }: SimModal): ModalView {
  return {
    id,
    title: body.title,
    fields: body.components.map(({ label, description, component }) => ({
      id: component.custom_id,
      label,
      description,
      isLong: component.style === PARAGRAPH,
      required: component.required,
      maxLength: component.max_length,
      placeholder: component.placeholder,
      value: component.value ?? '',
    })),
  };
}

/** Each command or subcommand that can be run, as the bot registered it. */
export function commandsOf(
  parts: readonly Pick<CommandOption, 'name' | 'description' | 'options'>[],
  prefix = '/',
): CommandView[] {
  return parts.flatMap(({ name, description, options = [] }) =>
    options.some(isBranch)
      ? commandsOf(options, `${prefix}${name} `)
      : [{ line: prefix + name, description, options }],
  );
}
