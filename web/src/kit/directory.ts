import type { Channel, Member, Role } from '@galvan/sdk';
import { useQuery } from '@tanstack/react-query';
import { api, useGuildId } from './api';

const BATCH_SIZE = 100;
const FRESH_MS = 60_000;

interface Batch {
  readonly guildId: string;
  readonly userIds: string[];
  readonly members: Promise<Member[]>;
}

let open: Batch | undefined;

/** The names that one render asks for travel in one request. */
async function loadMember(guildId: string, userId: string): Promise<Member | null> {
  if (open?.guildId !== guildId || open.userIds.length === BATCH_SIZE) {
    const userIds: string[] = [];
    const members = new Promise((resolve) => setTimeout(resolve)).then(async () => {
      if (open?.userIds === userIds) open = undefined;
      const query = { user_ids: userIds.join(), limit: BATCH_SIZE };
      return (await api.listMembers(guildId, query)).data;
    });
    open = { guildId, userIds, members };
  }
  open.userIds.push(userId);
  return (await open.members).find(({ user_id }) => user_id === userId) ?? null;
}

/** Null for someone whom the guild has never seen. */
export function useMember(userId: string | null | undefined) {
  const guildId = useGuildId();
  return useQuery({
    queryKey: ['member', guildId, userId],
    queryFn: () => loadMember(guildId, userId ?? ''),
    // One id that is out of range would fail its whole batch.
    enabled: /^[1-9]\d{0,18}$/.test(userId ?? '') && BigInt(userId ?? 0) < 2n ** 63n,
    staleTime: FRESH_MS,
  });
}

export function useChannels(): Channel[] | undefined {
  const guildId = useGuildId();
  return useQuery({
    queryKey: ['channels', guildId],
    queryFn: () => Array.fromAsync(api.listChannels(guildId, { limit: 100 })),
    staleTime: FRESH_MS,
  }).data;
}

/** Highest first. */
export function useRoles(): Role[] | undefined {
  const guildId = useGuildId();
  return useQuery({
    queryKey: ['roles', guildId],
    queryFn: () => Array.fromAsync(api.listRoles(guildId, { limit: 100 })),
    staleTime: FRESH_MS,
  }).data;
}
