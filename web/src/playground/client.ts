import { notifications } from '@mantine/notifications';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { createContext, use } from 'react';
import type * as Wire from '../../../src/sandbox/playground/shapes';
import { messageOf } from '../kit';

export type * from '../../../src/sandbox/playground/shapes';

const REFRESH_MS = 700;
const DIRECT = 1;

// The sandbox's routes are no part of the API, so the SDK does not have them.
async function call<Reply>(path: string, seat: Wire.Seat = {}, body?: Wire.Action): Promise<Reply> {
  const query = Object.entries(seat).filter((entry): entry is [string, string] =>
    Boolean(entry[1]),
  );
  const response = await fetch(
    `/sandbox/${path}?${new URLSearchParams(query)}`,
    body && {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    },
  );
  const reply = (await response.json()) as Reply & { detail?: string };
  if (!response.ok) throw new Error(reply.detail);
  return reply;
}

export function useView(seat: Wire.Seat) {
  return useQuery({
    queryKey: ['playground', seat],
    queryFn: () => call<Wire.View>('view', seat),
    refetchInterval: REFRESH_MS,
    placeholderData: keepPreviousData,
    staleTime: 0,
  });
}

export function useCommands(): Wire.CommandView[] {
  const query = useQuery({
    queryKey: ['playground-commands'],
    queryFn: () => call<Wire.CommandView[]>('commands'),
  });
  return query.data ?? [];
}

export function send(seat: Wire.Seat, action: Wire.Action): Promise<Wire.Result> {
  return call<Wire.Result>('actions', seat, action);
}

export function showError(error: unknown): void {
  notifications.show({ message: messageOf(error), color: 'red' });
}

export interface Table {
  readonly view: Wire.View;
  /** Does it as the chosen member, and shows what follows. False if it was refused. */
  readonly act: (action: Wire.Action) => Promise<boolean>;
  readonly move: (seat: Wire.Seat) => void;
}

export const TableContext = createContext<Table | undefined>(undefined);

export function useTable(): Table {
  const table = use(TableContext);
  if (!table) throw new Error('This belongs inside the playground.');
  return table;
}

export function isInInbox({ channels, channelId }: Wire.View): boolean {
  return channels.some(({ id, type }) => id === channelId && type === DIRECT);
}

export function seatOf({ guildId, userId, channelId }: Wire.View): Wire.Seat {
  return { guildId, userId, channelId };
}

/** What Discord offers where a user, a role or a channel is asked for. */
export function offered(
  { members, roles, channels }: Wire.View,
  kind: 'user' | 'role' | 'channel' | 'mentionable',
  channelTypes?: readonly number[],
): { value: string; label: string }[] {
  const named = {
    user: members,
    mentionable: members,
    role: roles,
    channel: channels.filter(({ type }) => channelTypes?.includes(type) ?? type !== DIRECT),
  }[kind];
  return named.map(({ id, name }) => ({ value: id, label: name }));
}
