import type { Actor, Channel } from '@galvan/sdk';
import { Group, Skeleton, Text } from '@mantine/core';
import { Link } from 'react-router';
import { useGuildId } from './api';
import { UserAvatar } from './avatars';
import { useChannels, useMember, useRoles } from './directory';
import { Dim } from './values';

export const CHANNEL_TYPES = {
  text: [0, 5, 10, 11, 12],
  voice: [2, 13],
  category: [4],
} satisfies Record<string, number[]>;

export function channelName({ type, name }: Channel): string {
  if (CHANNEL_TYPES.category.includes(type)) return `${name} (category)`;
  return CHANNEL_TYPES.voice.includes(type) ? `${name} (voice)` : `#${name}`;
}

export function roleName({ name }: { name: string }): string {
  return name === '@everyone' ? name : `@${name}`;
}

/** A member's picture and name, linked to their page. */
export function MemberLabel({ id }: { id: string | null | undefined }) {
  const guildId = useGuildId();
  const { data: member, isLoading } = useMember(id);
  if (!id) return <Dim>Nobody</Dim>;
  if (isLoading) return <Skeleton h={26} w={130} />;

  const name = member?.display_name ?? id;
  return (
    <Link to={`/servers/${guildId}/members/${id}`} className="quiet-link">
      <Group gap={8} wrap="nowrap" component="span">
        <UserAvatar id={id} name={member?.display_name ?? ''} avatar={member?.avatar} />
        <Text span inherit truncate maw="min(240px, 36vw)">
          {name}
        </Text>
      </Group>
    </Link>
  );
}

const ACTORS = { api_key: 'An API key', operator: 'The operator', system: 'The bot' };

export function ActorLabel({ actor: { type, id } }: { actor: Actor }) {
  return type === 'member' ? <MemberLabel id={id} /> : <Dim>{ACTORS[type]}</Dim>;
}

export function ChannelLabel({ id }: { id: string | null | undefined }) {
  const channels = useChannels();
  const channel = channels?.find((known) => known.id === id);
  if (!id) return <Dim>None</Dim>;
  return channel ? (
    <>{channelName(channel)}</>
  ) : (
    <Dim>{channels ? 'A hidden or deleted channel' : '…'}</Dim>
  );
}

export function RoleLabel({ id }: { id: string | null | undefined }) {
  const roles = useRoles();
  const role = roles?.find((known) => known.id === id);
  if (!id) return <Dim>None</Dim>;
  return role ? <>{roleName(role)}</> : <Dim>{roles ? 'A deleted role' : '…'}</Dim>;
}
