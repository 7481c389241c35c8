import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const DISABLED_REASONS = ['manual', 'failing', 'gone'] as const;
export const DELIVERY_STATES = ['pending', 'succeeded', 'failed'] as const;

export const Endpoint = defineEntity({
  name: 'WebhookEndpoint',
  ...tenantTable('webhook_endpoints'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    url: p.text(),
    description: p.text().nullable(),
    /** Each is a type, a family such as `ban.*`, or `*`. */
    eventTypes: p.array(),
    /** Encrypted, like the one before it, which signs too until it expires. */
    secret: p.text(),
    previousSecret: p.text().nullable(),
    previousSecretExpiresAt: column.instant().nullable(),
    /** The administrator who chose the address. The operator's endpoints have none. */
    makerId: column.id().nullable(),
    disabledReason: p.text().$type<(typeof DISABLED_REASONS)[number] | 'suspended'>().nullable(),
    lastSuccessAt: column.instant().nullable(),
    createdAt: column.instant(),
  },
  checks: [
    check.oneOf('disabled_reason', [...DISABLED_REASONS, 'suspended']),
    check.that(
      'previous_secret_expires',
      `(previous_secret is null) = (previous_secret_expires_at is null)`,
    ),
  ],
});
export type Endpoint = InferEntity<typeof Endpoint>;

/** As the API shows it. What the receiver wrote is never kept. */
export interface Attempt {
  readonly at: string;
  readonly status: number | null;
  readonly error: string | null;
  readonly duration_ms: number;
}

export const Delivery = defineEntity({
  name: 'WebhookDelivery',
  ...tenantTable('webhook_deliveries'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    endpointId: column.id(),
    eventId: column.id(),
    eventType: p.text(),
    state: p.text().$type<(typeof DELIVERY_STATES)[number]>(),
    attempts: p.json<Attempt[]>(),
    nextAttemptAt: column.instant().nullable(),
    createdAt: column.instant().index(),
  },
  indexes: [
    { name: 'webhook_deliveries_log', properties: ['guildId', 'endpointId', 'id'] },
    { name: 'webhook_deliveries_event', properties: ['guildId', 'eventId'] },
  ],
});
export type Delivery = InferEntity<typeof Delivery>;
