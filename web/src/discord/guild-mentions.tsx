import type { ReactNode } from 'react';
import { useChannels, useMember, useRoles } from '../kit';
import { MentionNames, type MentionProps } from './markdown';

function Name({ kind, id }: MentionProps) {
  const member = useMember(kind === 'user' ? id : undefined).data;
  const named = { role: useRoles(), channel: useChannels(), user: undefined }[kind];
  return member?.display_name ?? named?.find((known) => known.id === id)?.name ?? 'unknown';
}

export function GuildMentions({ children }: { children: ReactNode }) {
  return <MentionNames value={Name}>{children}</MentionNames>;
}
