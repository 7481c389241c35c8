import {
  type CanActivate,
  createParamDecorator,
  type ExecutionContext,
  Injectable,
} from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { sql } from 'kysely';
import {
  Clock,
  defineRefusal,
  hashToken,
  networkOf,
  RateLimitsService,
  RateWindowsService,
  ScopesService,
} from '../../../platform/index.js';
import type { Publisher } from '../accounts/accounts.entities.js';
import { GroupCommit } from '../serving/group-commit.js';
import { secondsUntil } from '../serving/key-meter.js';
import { tooManyWrongKeys } from '../serving/outcomes.js';

const missingAuth = defineRefusal('missing_auth', 'unauthenticated', 'A key is needed');
const keyNotActive = defineRefusal('key_not_active', 'forbidden', 'The key is suspended');
const UNKNOWN_KEY = {
  bearer: defineRefusal('invalid_key', 'unauthenticated', 'The key is not valid'),
  body: defineRefusal('auth_failed', 'unauthenticated', 'The key is not valid'),
};

type KeyHolder = Pick<
  Publisher,
  'id' | 'keyHash' | 'isSuspended' | 'captchaRequired' | 'servesAds'
>;

export interface Caller extends KeyHolder {
  /** Where the key was sent, which selects the names of errors and reasons. */
  readonly dialect: keyof typeof UNKNOWN_KEY;
}

const callers = new WeakMap<FastifyRequest, Caller>();

export const CallingPublisher = createParamDecorator((_: unknown, execution: ExecutionContext) =>
  callers.get(execution.switchToHttp().getRequest<FastifyRequest>()),
);

function credentialsOf({
  headers,
  body,
}: FastifyRequest): Pick<Caller, 'dialect'> & { key: unknown } {
  const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  if (bearer) return { dialect: 'bearer', key: bearer };
  if (typeof body === 'object' && body !== null && 'api_key' in body) {
    return { dialect: 'body', key: body.api_key };
  }
  throw missingAuth('Send the header "Authorization: Bearer KEY", or api_key in the body.');
}

/** Nothing is cached, so a suspension applies at once. */
@Injectable()
export class PublisherGuard implements CanActivate {
  private readonly lookups = new GroupCommit<string, KeyHolder | undefined>(
    undefined,
    async (tickets) => {
      const holders = await this.scopes.system().db.rows(sql<KeyHolder>`
        select id, key_hash, is_suspended, captcha_required, serves_ads from ad_publishers
        where key_hash = any (${tickets.map(({ input }) => input)}::text[])`);
      const byHash = new Map(holders.map((holder) => [holder.keyHash, holder]));
      for (const ticket of tickets) ticket.outcome = byHash.get(ticket.input);
    },
  );

  constructor(
    private readonly scopes: ScopesService,
    private readonly limits: RateLimitsService,
    private readonly windows: RateWindowsService,
    private readonly clock: Clock,
  ) {}

  async canActivate(execution: ExecutionContext): Promise<boolean> {
    const request = execution.switchToHttp().getRequest<FastifyRequest>();
    const { dialect, key } = credentialsOf(request);
    const holder = typeof key === 'string' ? await this.lookups.submit(hashToken(key)) : undefined;
    if (!holder) {
      await this.countWrongKey(request.ip);
      throw UNKNOWN_KEY[dialect]("This is not a publisher's key.");
    }
    if (holder.isSuspended) throw keyNotActive('The operator has suspended this key.');
    callers.set(request, { ...holder, dialect });
    return true;
  }

  /** A right key is never counted or held back: it is too long to guess, and addresses are shared. */
  private async countWrongKey(ip: string): Promise<void> {
    const { quota } = this.limits.failedLogins;
    const { used, endsAt } = await this.windows.count(`wrong-publisher-keys:${networkOf(ip)}`);
    if (used > quota)
      throw tooManyWrongKeys(quota, secondsUntil(endsAt.getTime(), this.clock.millis()));
  }
}
