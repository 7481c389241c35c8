import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import ipaddr from 'ipaddr.js';
import { LRUCache } from 'lru-cache';
import {
  AuthenticatorService,
  type Caller,
  unauthenticated,
} from '../auth/authenticator.service.js';
import { hashToken, matchesHash } from '../auth/secret-box.service.js';
import { CSRF_HEADER, csrfFailed, type Visitor } from '../auth/sessions.js';
import { isRefusal } from '../errors.js';
import { FairSlots } from '../fair-slots.js';
import { ScopesService } from '../tenancy/scopes.service.js';
import { StandingsService } from '../tenancy/standings.service.js';
import { RateLimitsService } from './rate-limits.service.js';

/** One IPv6 customer holds a whole /64. */
export function networkOf(ip: string): string {
  if (!ipaddr.isValid(ip)) return 'unknown';
  const address = ipaddr.process(ip);
  return 'parts' in address ? address.parts.slice(0, 4).join(':') : address.toString();
}

/** Tells who sent a request, within the limits on their key and on wrong keys. */
@Injectable()
export class LoginsService {
  /** Where the operator has called from. A stranger's guesses do not lock them out there. */
  private readonly operatorNetworks = new LRUCache<string, true>({ max: 1000 });

  /** One at a time for each guild, or a flood of its requests would fill the pool with their checks. */
  private readonly checks = new FairSlots(Infinity, 1);
  /** By a key's hash. It only picks the line to wait in, and admits nobody. */
  private readonly guildsOfKeys = new LRUCache<string, string>({ max: 10_000 });

  constructor(
    private readonly authenticator: AuthenticatorService,
    private readonly limits: RateLimitsService,
    private readonly standings: StandingsService,
    private readonly scopes: ScopesService,
  ) {}

  async admit(reply: FastifyReply): Promise<Caller> {
    const { authorization, cookie } = reply.request.headers;
    const key = hashToken(authorization ?? cookie ?? '');
    const caller = await this.checks.run(this.guildsOfKeys.get(key) ?? key, () =>
      this.check(reply),
    );
    if (caller.guildId) this.guildsOfKeys.set(key, caller.guildId);
    return caller;
  }

  private async check(reply: FastifyReply): Promise<Caller> {
    const { headers, ip } = reply.request;
    const { limits } = this;
    if (!headers.authorization && headers.cookie) {
      const visitor = await this.authenticator.identifyVisitor(headers.cookie);
      if (visitor) return this.admitVisitor(reply, visitor);
    }

    const network = networkOf(ip);
    const caller = await this.authenticator
      .identify(headers.authorization)
      .catch(async (error: unknown) => {
        if (headers.authorization && isRefusal(error, unauthenticated)) {
          await limits.take(reply, limits.failedLogins, network);
        }
        throw error;
      });

    if (caller.actor.type !== 'operator') {
      const { guildId, actor } = caller;
      const standing = guildId ? await this.standings.of(this.scopes.guild(guildId)) : undefined;
      await limits.take(reply, limits.tiers[standing?.tier ?? 'starter'], actor.id ?? '');
    } else if (!this.operatorNetworks.has(network)) {
      // A person may have chosen this key, so a right guess past the limit must look like a wrong one.
      await limits.assertRoom(reply, limits.failedLogins, network);
      this.operatorNetworks.set(network, true);
    }
    return caller;
  }

  private async admitVisitor(reply: FastifyReply, visitor: Visitor): Promise<Caller> {
    const { method, headers } = reply.request;
    const isRead = method === 'GET' || method === 'HEAD';
    if (!isRead && !matchesHash(String(headers[CSRF_HEADER]), hashToken(visitor.csrfToken))) {
      throw csrfFailed('Reload the page, and try again.');
    }
    await this.limits.take(reply, this.limits.sessions, visitor.userId);
    reply.header('cache-control', 'no-store');
    return { visitor, actor: { type: 'member', id: visitor.userId } };
  }
}
