import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AddressGuardService,
  AuditTrailService,
  Clock,
  defineRefusal,
  EventsService,
  type GuildContext,
  inTransaction,
  invalidRequest,
  newestFirst,
  newId,
  notFound,
  olderThan,
  ProblemsService,
  rankedMemberOf,
  SecretBoxService,
  type Slice,
} from '../../../platform/index.js';
import { Delivery, Endpoint } from './webhooks.entities.js';
import { isWanted } from './webhooks.events.js';

export const tooManyEndpoints = defineRefusal(
  'too_many_endpoints',
  'conflict',
  'Too many endpoints',
);

const MAX_ENDPOINTS = 10;

export interface EndpointFields {
  readonly url: string;
  readonly description?: string | null | undefined;
  readonly eventTypes: string[];
}

export interface WithSecret {
  readonly endpoint: Endpoint;
  readonly secret: string;
}

const FAILURES = {
  failing: 'has failed for three days',
  gone: 'answered 410 Gone',
  suspended: 'was set up by someone who has left or is no administrator',
};

function newSecret(): string {
  return `whsec_${randomBytes(32).toString('base64')}`;
}

/** An address can hold a token, so records that more people read name only its host. */
function hostOf(url: string): string {
  return new URL(url).host;
}

/** The addresses that a guild's events are sent to. */
@Injectable()
export class WebhookEndpointsService {
  constructor(
    private readonly guard: AddressGuardService,
    private readonly events: EventsService,
    private readonly box: SecretBoxService,
    private readonly audit: AuditTrailService,
    private readonly problems: ProblemsService,
    private readonly clock: Clock,
  ) {}

  async create(ctx: GuildContext, fields: EndpointFields): Promise<WithSecret> {
    await this.check(fields);
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      await db.lock(`webhook-endpoints:${guildId}`);
      if ((await db.em.count(Endpoint, { guildId })) >= MAX_ENDPOINTS) {
        throw tooManyEndpoints(`A server may have ${MAX_ENDPOINTS} endpoints. Delete one first.`);
      }
      const secret = newSecret();
      const endpoint: Endpoint = {
        ...fields,
        description: fields.description,
        guildId,
        id: newId(),
        secret: this.box.seal(secret),
        previousSecret: null,
        previousSecretExpiresAt: null,
        makerId: rankedMemberOf(tx.actor) ?? null,
        disabledReason: null,
        lastSuccessAt: null,
        createdAt: this.clock.now(),
      };
      await db.em.insert(Endpoint, endpoint);
      await this.record(tx, 'created', endpoint);
      return { endpoint, secret };
    });
  }

  async find({ db, guildId }: GuildContext, id: string): Promise<Endpoint> {
    const endpoint = await db.em.findOne(Endpoint, { guildId, id });
    if (!endpoint) throw notFound('This server has no such webhook endpoint.');
    return endpoint;
  }

  list({ db, guildId }: GuildContext, slice: Slice): Promise<Endpoint[]> {
    return db.em.find(Endpoint, { guildId, ...olderThan(slice) }, newestFirst(slice));
  }

  async update(
    ctx: GuildContext,
    id: string,
    { isEnabled, ...fields }: Partial<EndpointFields> & { isEnabled?: boolean },
  ): Promise<Endpoint> {
    await this.check(fields);
    return this.change(ctx, id, 'updated', async (tx, old) => {
      if (isEnabled) await this.problems.resolve(tx, `webhook:${id}`);
      const switched = isEnabled ? null : 'manual';
      const url = fields.url ?? old.url;
      const isTakenOver = url !== old.url || (isEnabled && old.disabledReason);
      return {
        url,
        makerId: isTakenOver ? (rankedMemberOf(tx.actor) ?? null) : old.makerId,
        eventTypes: fields.eventTypes ?? old.eventTypes,
        description: fields.description === undefined ? old.description : fields.description,
        disabledReason: isEnabled === undefined ? old.disabledReason : switched,
      };
    });
  }

  /** Both secrets sign during the grace period, so the receiver can switch at its own pace. */
  async rotateSecret(ctx: GuildContext, id: string, graceMs: number): Promise<WithSecret> {
    const secret = newSecret();
    const endpoint = await this.change(ctx, id, 'secret_rotated', (_tx, old) => ({
      secret: this.box.seal(secret),
      previousSecret: graceMs > 0 ? old.secret : null,
      previousSecretExpiresAt: graceMs > 0 ? this.clock.after(graceMs) : null,
    }));
    return { endpoint, secret };
  }

  delete(ctx: GuildContext, id: string): Promise<Endpoint> {
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      const endpoint = await this.find(tx, id);
      await db.em.nativeDelete(Endpoint, { guildId, id });
      await db.em.nativeDelete(Delivery, { guildId, endpointId: id });
      await this.problems.resolve(tx, `webhook:${id}`);
      await this.record(tx, 'deleted', endpoint);
      return endpoint;
    });
  }

  async disable(
    tx: GuildContext,
    endpoint: Endpoint,
    reason: keyof typeof FAILURES,
  ): Promise<void> {
    const { guildId, id, url, makerId } = endpoint;
    const unchanged = { guildId, id, url, makerId, disabledReason: null };
    if (!(await tx.db.em.nativeUpdate(Endpoint, unchanged, { disabledReason: reason }))) return;

    await this.record(tx, 'disabled', endpoint);
    await this.problems.raise(tx, {
      key: `webhook:${id}`,
      code: 'webhook_disabled',
      message: `The webhook endpoint at ${hostOf(url)} ${FAILURES[reason]}, so it was disabled.`,
      fix:
        reason === 'suspended'
          ? 'If you trust the address, enable the endpoint and replay what it missed. If not, delete it.'
          : 'Mend the receiver, enable the endpoint again, and replay what it missed.',
    });
  }

  private change(
    ctx: GuildContext,
    id: string,
    verb: string,
    changesOf: (tx: GuildContext, old: Endpoint) => Partial<Endpoint> | Promise<Partial<Endpoint>>,
  ): Promise<Endpoint> {
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      await db.run(
        sql`select from webhook_endpoints where guild_id = ${guildId} and id = ${id} for update`,
      );
      await db.em.nativeUpdate(
        Endpoint,
        { guildId, id },
        await changesOf(tx, await this.find(tx, id)),
      );
      const endpoint = await this.find(tx, id);
      await this.record(tx, verb, endpoint);
      return endpoint;
    });
  }

  private async check({ url, eventTypes = [] }: Partial<EndpointFields>): Promise<void> {
    for (const wanted of eventTypes) assertKnown(this.events.types, 'event_types', wanted);
    if (url) await this.guard.admit(new URL(url));
  }

  private record(tx: GuildContext, verb: string, { id, url }: Endpoint): Promise<void> {
    return this.audit.record(tx, `webhook_endpoint.${verb}`, {
      endpoint_id: id,
      host: hostOf(url),
    });
  }
}

/** A filter that matches nothing is a typing mistake, which would otherwise stay silent. */
export function assertKnown(types: readonly string[], field: string, wanted: string): void {
  if (types.some((type) => isWanted([wanted], type))) return;
  throw invalidRequest(`${field}: "${wanted}" matches no event. Types: ${types.join(', ')}.`);
}
