import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  Config,
  DAY,
  hashToken,
  isId,
  newToken,
  On,
  type SystemContext,
  type Visitor,
  visitorLookup,
} from '../../../platform/index.js';
import { CookiesService } from './cookies.service.js';
import { Session } from './session.entities.js';

const LASTS_MS = 30 * DAY;
const SESSIONS_PER_PERSON = 20;

const variables = z.object({
  GALVAN_OPERATOR_IDS: z
    .string()
    .transform((list) => list.split(',').map((userId) => userId.trim()))
    .refine((ids) => ids.every(isId), 'must be a comma-separated list of Discord user ids')
    .default([]),
});

export type Identity = Pick<Session, 'userId' | 'name' | 'avatar' | 'guilds'>;

/** Who is signed in. Only a cookie's hash is stored, and Discord's tokens are not kept at all. */
@Injectable()
export class SessionsService {
  private readonly operatorIds: readonly string[];

  constructor(
    private readonly cookies: CookiesService,
    private readonly clock: Clock,
    config: Config,
  ) {
    this.operatorIds = config.read(variables).GALVAN_OPERATOR_IDS;
  }

  /** Returns the `Set-Cookie` header. */
  async open({ db }: SystemContext, identity: Identity): Promise<string> {
    const token = newToken('gvs');
    const expiresAt = this.clock.after(LASTS_MS);
    await db.em.insert(Session, { ...identity, hash: hashToken(token), expiresAt });
    await db.run(sql`
      delete from dashboard_sessions where hash in (
        select hash from dashboard_sessions where user_id = ${identity.userId}
        order by expires_at desc offset ${SESSIONS_PER_PERSON})`);
    return this.cookies.set('session', token, LASTS_MS);
  }

  /** Returns the `Set-Cookie` header. */
  async close({ db }: SystemContext, cookies: string | undefined): Promise<string> {
    const token = this.cookies.read(cookies, 'session');
    if (token) await db.em.nativeDelete(Session, { hash: hashToken(token) });
    return this.cookies.clear('session');
  }

  @On(visitorLookup)
  async find(
    { db }: SystemContext,
    cookies: string | undefined,
  ): Promise<(Session & Visitor) | undefined> {
    const token = this.cookies.read(cookies, 'session');
    if (!token) return undefined;
    const session = await db.maybeOne(sql<Session>`
      select * from dashboard_sessions
      where hash = ${hashToken(token)} and expires_at > ${this.clock.now()}`);
    return (
      session && {
        ...session,
        isOperator: this.operatorIds.includes(session.userId),
        csrfToken: hashToken(`csrf:${token}`),
      }
    );
  }
}
