import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  type Context,
  defineJob,
  defineRefusal,
  EventsService,
  eventsPublished,
  type GuildContext,
  id,
  idArray,
  inTransaction,
  newestFirst,
  newId,
  notFound,
  olderThan,
  On,
  OutboxService,
  type PublishedEvent,
  type Slice,
  StoredEvent,
  prepared,
} from '../../../platform/index.js';
import { WebhookEndpointsService } from './webhook-endpoints.service.js';
import { Delivery, type Endpoint } from './webhooks.entities.js';
import { isWanted, testEvent } from './webhooks.events.js';

export const endpointDisabled = defineRefusal(
  'endpoint_disabled',
  'conflict',
  'The endpoint is disabled',
);

export const REPLAYED_AT_ONCE = 1000;

/** Each endpoint has a lane of its own, so a slow one holds a single worker. */
export const deliver = defineJob({
  name: 'webhooks.deliver',
  title: 'Sending a webhook',
  payload: z.object({ deliveryId: id, failures: z.int() }),
  queue: { name: 'webhooks', concurrency: 100, perGuild: 10 },
});

interface Parcel {
  readonly endpointId: string;
  readonly event: PublishedEvent;
}

/** Queues events for the endpoints that want them, and keeps the log. */
@Injectable()
export class WebhookDeliveriesService {
  constructor(
    private readonly endpoints: WebhookEndpointsService,
    private readonly events: EventsService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  @On(eventsPublished)
  async fanOut(tx: Context, events: readonly PublishedEvent[]): Promise<void> {
    const listening = await tx.db.rows(
      prepared(sql<Pick<Endpoint, 'guildId' | 'id' | 'eventTypes'>>`
      select guild_id, id, event_types from webhook_endpoints
      where guild_id = any (${idArray(new Set(events.map(({ guildId }) => guildId)))})
        and disabled_reason is null`),
    );
    const byGuild = Map.groupBy(listening, ({ guildId }) => guildId);
    const parcels = events
      .filter(({ type }) => type !== testEvent.type)
      .flatMap((event) =>
        (byGuild.get(event.guildId) ?? [])
          .filter(({ eventTypes }) => isWanted(eventTypes, event.type))
          .map((endpoint) => ({ endpointId: endpoint.id, event })),
      );
    await this.queue(tx, parcels);
  }

  test(ctx: GuildContext, endpointId: string): Promise<Delivery> {
    return inTransaction(ctx, async (tx) => {
      await this.enabledEndpoint(tx, endpointId);
      const test = { guildId: tx.guildId, data: { endpoint_id: endpointId } };
      const [event] = await this.events.publishMany(tx, testEvent, [test]);
      return this.queueOne(tx, endpointId, event);
    });
  }

  /** Sends the event again, under the same `webhook-id`, as a new delivery. */
  replay(ctx: GuildContext, deliveryId: string): Promise<Delivery> {
    return inTransaction(ctx, async (tx) => {
      const { endpointId, eventId } = await this.find(tx, deliveryId);
      await this.enabledEndpoint(tx, endpointId);
      const event = await tx.db.em.findOne(StoredEvent, { guildId: tx.guildId, id: eventId });
      return this.queueOne(tx, endpointId, event);
    });
  }

  /** Queues the oldest events that the endpoint wants and has not received. Returns how many. */
  replayMissed(ctx: GuildContext, endpointId: string, since: Date): Promise<number> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`webhook-replay:${endpointId}`);
      const { eventTypes } = await this.enabledEndpoint(tx, endpointId);
      const types = this.events.types.filter((type) => isWanted(eventTypes, type));
      const missed = await tx.db.rows(sql<PublishedEvent>`
        select guild_id, id, type from events
        where guild_id = ${tx.guildId} and millis_of(created_at) >= ${since.getTime()}
          and type = any (${types}::text[]) and type <> ${testEvent.type}
          and not exists (
            select from webhook_deliveries sent
            where (sent.guild_id, sent.event_id) = (events.guild_id, events.id)
              and endpoint_id = ${endpointId} and state <> 'failed')
        order by id limit ${REPLAYED_AT_ONCE}`);
      await this.queue(
        tx,
        missed.map((event) => ({ endpointId, event })),
      );
      return missed.length;
    });
  }

  async find({ db, guildId }: GuildContext, deliveryId: string): Promise<Delivery> {
    const delivery = await db.em.findOne(Delivery, { guildId, id: deliveryId });
    if (!delivery) throw notFound('This server has no such delivery.');
    return delivery;
  }

  async list(
    ctx: GuildContext,
    endpointId: string,
    state: Delivery['state'] | undefined,
    slice: Slice,
  ): Promise<Delivery[]> {
    await this.endpoints.find(ctx, endpointId);
    const where = { guildId: ctx.guildId, endpointId, ...(state && { state }) };
    return ctx.db.em.find(Delivery, { ...where, ...olderThan(slice) }, newestFirst(slice));
  }

  /** Adds the job for each delivery's next attempt. */
  schedule(tx: Context, deliveries: readonly Delivery[]): Promise<void> {
    const requests = deliveries.map(({ guildId, id, endpointId, attempts, nextAttemptAt }) => ({
      guildId,
      payload: { deliveryId: id, failures: attempts.length },
      lane: `webhook:${endpointId}`,
      dueAt: nextAttemptAt ?? undefined,
    }));
    return this.outbox.addMany(tx, deliver, requests);
  }

  private async enabledEndpoint(tx: GuildContext, endpointId: string): Promise<Endpoint> {
    const endpoint = await this.endpoints.find(tx, endpointId);
    if (endpoint.disabledReason) throw endpointDisabled('Enable the endpoint first.');
    return endpoint;
  }

  private async queueOne(
    tx: GuildContext,
    endpointId: string,
    event: PublishedEvent | null | undefined,
  ): Promise<Delivery> {
    const [delivery] = await this.queue(tx, event ? [{ endpointId, event }] : []);
    if (!delivery) throw notFound('The event is no longer kept.');
    return delivery;
  }

  private async queue(tx: Context, parcels: readonly Parcel[]): Promise<Delivery[]> {
    if (parcels.length === 0) return [];
    const now = this.clock.now();
    const deliveries = parcels.map(({ endpointId, event }): Delivery => ({
      guildId: event.guildId,
      id: newId(),
      endpointId,
      eventId: event.id,
      eventType: event.type,
      state: 'pending',
      attempts: [],
      nextAttemptAt: now,
      createdAt: now,
    }));
    await tx.db.em.insertMany(Delivery, deliveries);
    await this.schedule(tx, deliveries);
    return deliveries;
  }
}
