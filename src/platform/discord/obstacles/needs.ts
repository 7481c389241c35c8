import type { RequestData } from 'discord.js';
import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { z } from 'zod';
import { type Need, needOf, needToAssign } from './obstacle.js';

const bits = z.coerce.bigint().catch(0n);
const bodySchema = z.looseObject({
  embeds: z.array(z.unknown()).optional(),
  parent_id: z.string().nullish(),
  channel_id: z.string().nullish(),
  permission_overwrites: z.array(z.looseObject({ allow: bits, deny: bits })).default([]),
});

interface Call {
  /** The ids in the path, in order. */
  readonly ids: readonly string[];
  readonly body: z.infer<typeof bodySchema>;
  readonly hasFiles: boolean;
  readonly isOwnMessage: boolean;
}

type Rule = (call: Call) => Need[];

const inChannel =
  (permissions: bigint): Rule =>
  ({ ids: [channelId] }) => [needOf(permissions, { channelId })];

const onMember =
  (permissions: bigint): Rule =>
  ({ ids: [, userId] }) => [needOf(permissions, { userId })];

const inGuild =
  (permissions: bigint): Rule =>
  () => [needOf(permissions)];

const assigning: Rule = ({ ids: [, , roleId = ''] }) => [needToAssign(roleId)];

/** Files come apart, so that a message can still go out without them. */
function writing(sending: bigint): Rule {
  return ({ ids: [channelId], body, hasFiles }) => {
    const shown = (body.embeds?.length ? Can.EmbedLinks : 0n) | (body.poll ? Can.SendPolls : 0n);
    return [
      needOf(sending | shown, { channelId }),
      ...(hasFiles ? [needOf(Can.AttachFiles, { channelId })] : []),
    ];
  };
}

function unarchived(rule: Rule): Rule {
  return (call) => rule(call).map((need) => ({ ...need, needsOpenThread: true }));
}

const RULES: Record<string, Rule> = {
  'GET /channels/:id': inChannel(0n),
  'GET /channels/:id/messages': inChannel(Can.ReadMessageHistory),
  'GET /channels/:id/messages/:id': inChannel(Can.ReadMessageHistory),
  'GET /channels/:id/thread-members': inChannel(0n),
  'POST /channels/:id/messages': writing(Can.SendMessages),
  'PATCH /channels/:id/messages/:id': unarchived(writing(0n)),
  'DELETE /channels/:id/messages/:id': unarchived((call) =>
    inChannel(call.isOwnMessage ? 0n : Can.ManageMessages)(call),
  ),
  'POST /channels/:id/messages/bulk-delete': unarchived(inChannel(Can.ManageMessages)),
  'PATCH /channels/:id': (call) => {
    const { archived, locked } = call.body;
    if (locked !== undefined || archived === true) return inChannel(Can.ManageThreads)(call);
    return inChannel(archived === false ? Can.SendMessages : Can.ManageChannels)(call);
  },
  'DELETE /channels/:id': inChannel(Can.ManageChannels),
  'PUT /channels/:id/permissions/:id': inChannel(Can.ManageRoles),
  'DELETE /channels/:id/permissions/:id': inChannel(Can.ManageRoles),
  'POST /guilds/:id/channels': ({ body }) => {
    const set = body.permission_overwrites.reduce((all, { allow, deny }) => all | allow | deny, 0n);
    if (body.parent_id) return [needOf(Can.ManageChannels, { channelId: body.parent_id })];
    return [needOf(Can.ManageChannels | set)];
  },
  'POST /guilds/:id/roles': inGuild(Can.ManageRoles),
  'PUT /guilds/:id/members/:id/roles/:id': assigning,
  'DELETE /guilds/:id/members/:id/roles/:id': assigning,
  'DELETE /guilds/:id/members/:id': onMember(Can.KickMembers),
  'PUT /guilds/:id/bans/:id': onMember(Can.BanMembers),
  'GET /guilds/:id/bans': inGuild(Can.BanMembers),
  'GET /guilds/:id/bans/:id': inGuild(Can.BanMembers),
  'DELETE /guilds/:id/bans/:id': inGuild(Can.BanMembers),
  'PATCH /guilds/:id/members/@me': ({ body }) => [needOf('nick' in body ? Can.ChangeNickname : 0n)],
  'PATCH /guilds/:id/members/:id': (call) => {
    const { channel_id: channelId } = call.body;
    if (channelId) return [needOf(Can.MoveMembers | Can.Connect, { channelId })];
    return onMember('communication_disabled_until' in call.body ? Can.ModerateMembers : 0n)(call);
  },
};

/** What a call takes, by Discord's rules. Any other call takes the bot's being in the guild. */
export function needsOf(
  method: string,
  route: string,
  { body, files = [], isOwnMessage = false }: RequestData & { isOwnMessage?: boolean },
): Need[] {
  const ids = route.match(/(?<=\/)\d+(?=\/|$)/g) ?? [];
  const fallback = route.startsWith('/channels/') ? inChannel(0n) : inGuild(0n);
  const rule =
    RULES[`${method} ${decodeURIComponent(route).replace(/(?<=\/)\d+(?=\/|$)/g, ':id')}`] ??
    fallback;
  return rule({
    ids,
    body: bodySchema.parse(body ?? {}),
    hasFiles: files.length > 0,
    isOwnMessage,
  });
}
