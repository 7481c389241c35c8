import { Avatar } from '@mantine/core';
import { useSession } from './api';

const COLOURS = ['#b45309', '#047857', '#1d4ed8', '#7c3aed', '#be185d', '#0e7490', '#4d7c0f'];

interface PictureProps {
  id: string;
  name: string;
  path: string | undefined;
  size: number;
  radius: string | number;
}

function Picture({ id, name, path, size, radius }: PictureProps) {
  const { cdn_url } = useSession();
  const initials = name.match(/(?<![\p{L}\p{N}])[\p{L}\p{N}]/gu)?.slice(0, 2) ?? ['?'];
  return (
    <Avatar
      aria-hidden
      src={path && `${cdn_url}/${path}.png?size=128`}
      size={size}
      radius={radius}
      variant="filled"
      color={COLOURS[Number(id.slice(-6)) % COLOURS.length] ?? COLOURS[0]}
      autoContrast={false}
    >
      {initials.join('').toUpperCase()}
    </Avatar>
  );
}

interface UserAvatarProps {
  id: string;
  name: string;
  /** Discord's hash of the picture. */
  avatar?: string | null;
  size?: number;
}

export function UserAvatar({ id, name, avatar, size = 26 }: UserAvatarProps) {
  const path = avatar ? `avatars/${id}/${avatar}` : undefined;
  return <Picture id={id} name={name} path={path} size={size} radius="50%" />;
}

interface GuildIconProps {
  guild: { id: string; name: string; icon: string | null };
  size?: number;
}

export function GuildIcon({ guild: { id, name, icon }, size = 40 }: GuildIconProps) {
  const path = icon ? `icons/${id}/${icon}` : undefined;
  return <Picture id={id} name={name} path={path} size={size} radius={size / 4} />;
}
