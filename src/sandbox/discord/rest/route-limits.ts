export interface Allowance {
  readonly limit: number;
  readonly windowMs: number;
}

/** `generous` allows every route 50 calls a second, for tests that are not about these limits. */
export type RouteLimits = 'real' | 'generous';

export const GENEROUS: Allowance = { limit: 50, windowMs: 1000 };

const MESSAGE = '/channels/:channel/messages/:message';
const MEMBER = '/guilds/:guild/members/:user';
const REPLY = '/webhooks/:application/:token';

function bucket(limit: number, seconds: number, ...routes: string[]) {
  const shared = { name: routes.join(), limit, windowMs: seconds * 1000 };
  return routes.map((route) => [route, shared] as const);
}

/**
 * By route. The routes of one bucket share its allowance, which each channel, server or interaction
 * has to itself. Discord publishes no figures, so these are estimates.
 */
export const REAL_BUCKETS = new Map([
  ...bucket(5, 5, 'POST /channels/:channel/messages'),
  ...bucket(5, 5, `PATCH ${MESSAGE}`),
  ...bucket(5, 5, `DELETE ${MESSAGE}`),
  ...bucket(5, 5, 'GET /channels/:channel/messages'),
  ...bucket(3, 3, 'POST /channels/:channel/messages/bulk-delete'),
  ...bucket(1, 0.25, `PUT ${MESSAGE}/reactions/:emoji/@me`),
  ...bucket(10, 10, `PUT ${MEMBER}/roles/:role`, `DELETE ${MEMBER}/roles/:role`),
  ...bucket(10, 10, `PATCH ${MEMBER}`),
  ...bucket(5, 1, `GET ${MEMBER}`),
  ...bucket(5, 1, `DELETE ${MEMBER}`),
  ...bucket(10, 10, 'GET /guilds/:guild/members'),
  ...bucket(5, 5, 'PUT /guilds/:guild/bans/:user', 'DELETE /guilds/:guild/bans/:user'),
  ...bucket(5, 5, 'POST /guilds/:guild/channels'),
  ...bucket(10, 15, 'PATCH /channels/:channel'),
  ...bucket(
    10,
    10,
    'PUT /channels/:channel/permissions/:target',
    'DELETE /channels/:channel/permissions/:target',
  ),
  ...bucket(10, 10, 'POST /users/@me/channels'),
  ...bucket(5, 2, `POST ${REPLY}`, `PATCH ${REPLY}/messages/@original`),
]);
