import { Galvan, GalvanError, type Session, type Warning } from '@galvan/sdk';
import { notifications } from '@mantine/notifications';
import {
  QueryCache,
  QueryClient,
  queryOptions,
  useQuery,
  useSuspenseQuery,
} from '@tanstack/react-query';
import { useParams } from 'react-router';

let clockOffsetMs = 0;

const sessionQuery = queryOptions({
  queryKey: ['session'],
  queryFn: async (): Promise<Session> => {
    const session = await api.getSession();
    clockOffsetMs = Date.parse(session.now) - Date.now();
    return session;
  },
});

export const queryClient: QueryClient = new QueryClient({
  // The SDK has already tried again where that can help.
  defaultOptions: { queries: { retry: false, staleTime: 5000 } },
  queryCache: new QueryCache({
    onError: (error) => {
      if (codeOf(error) === 'unauthenticated') void queryClient.invalidateQueries(sessionQuery);
    },
  }),
});

/** `fetch` as the signed-in person. Only the sandbox's routes, which the SDK lacks, need it. */
export const sessionFetch: typeof fetch = (input, init) => {
  const headers = new Headers(init?.headers);
  const token = queryClient.getQueryData(sessionQuery.queryKey)?.csrf_token;
  if (token) headers.set('x-csrf-token', token);
  return fetch(input, { ...init, headers });
};

/** Any write may answer that it saved a role or channel which the bot cannot use. */
const fetchAndWarn: typeof fetch = async (input, init) => {
  const response = await sessionFetch(input, init);
  const isWrite = (init?.method ?? 'GET') !== 'GET';
  if (isWrite && response.ok && response.headers.get('content-type')?.includes('json')) {
    const body: unknown = await response.clone().json();
    for (const { message, fix } of hasWarnings(body) ? body.warnings : []) {
      notifications.show({
        title: 'Saved, but it will not work yet',
        message: `${message} ${fix}`,
        color: 'yellow',
        autoClose: false,
      });
    }
  }
  return response;
};

function hasWarnings(body: unknown): body is { warnings: Warning[] } {
  return (
    typeof body === 'object' && body !== null && 'warnings' in body && Array.isArray(body.warnings)
  );
}

export const api: Galvan = new Galvan({
  baseUrl: location.origin,
  fetch: fetchAndWarn,
  maxRetries: 1,
});

type Methods = {
  [Name in keyof Galvan]: (...args: Parameters<Galvan[Name]>) => ReturnType<Galvan[Name]>;
};
export type ReplyOf<Name extends keyof Galvan> = Awaited<ReturnType<Galvan[Name]>>;

/** A call of the SDK as a query, to spread into `useQuery` with further options. */
export function apiQuery<Name extends keyof Galvan>(name: Name, ...args: Parameters<Galvan[Name]>) {
  const methods: Methods = api;
  return {
    queryKey: [name, ...args],
    queryFn: async (): Promise<ReplyOf<Name>> => await methods[name](...args),
  };
}

/** `useApi('getWallet', guildId, userId)` reads, caches and refreshes that call. */
export function useApi<Name extends keyof Galvan>(name: Name, ...args: Parameters<Galvan[Name]>) {
  return useQuery<ReplyOf<Name>>(apiQuery(name, ...args));
}

export function useSession(): Session {
  return useSuspenseQuery(sessionQuery).data;
}

export function useParam(name: string): string {
  return useParams()[name] ?? '';
}

export function useGuildId(): string {
  return useParam('guildId');
}

/** The server's time, which the sandbox can move. */
export function now(): number {
  return Date.now() + clockOffsetMs;
}

export function loginUrl(next: string): string {
  return `/login?next=${encodeURIComponent(next)}`;
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof GalvanError ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  if (error instanceof TypeError && /fetch|load failed/i.test(error.message)) {
    return 'The server cannot be reached. Check your connection.';
  }
  return error instanceof Error ? error.message : 'Something went wrong.';
}

// For whatever drives a browser and has to know when a page is complete.
queryClient.getQueryCache().subscribe(() => {
  const firstReads = queryClient.isFetching({ predicate: ({ state }) => state.data === undefined });
  document.documentElement.toggleAttribute('data-loading', firstReads > 0);
});
