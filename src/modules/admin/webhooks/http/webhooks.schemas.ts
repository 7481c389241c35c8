import { z } from 'zod';
import { id, listOf, pageQuery, text, timestamp } from '../../../../platform/index.js';
import { REPLAYED_AT_ONCE } from '../webhook-deliveries.service.js';
import type { WithSecret } from '../webhook-endpoints.service.js';
import {
  type Delivery,
  DELIVERY_STATES,
  DISABLED_REASONS,
  type Endpoint,
} from '../webhooks.entities.js';

const url = text(2000)
  .refine((value) => URL.canParse(value), 'must be an address such as https://example.com/hook')
  .meta({ format: 'uri', examples: ['https://example.com/hooks/galvan'] });
const description = text(200).nullish();
const eventTypes = z
  .array(text(100))
  .min(1, 'must name at least one type')
  .max(100)
  .meta({
    description: 'Each is a type, a family such as `ban.*`, or `*`.',
    examples: [['points.moved']],
  });

export const createBody = z.strictObject({
  url,
  description,
  event_types: eventTypes.default(['*']),
});
export const updateBody = z.strictObject({
  url: url.optional(),
  description,
  event_types: eventTypes.optional(),
  enabled: z.boolean().optional(),
});
export const rotationBody = z
  .strictObject({
    grace_seconds: z
      .int()
      .min(0)
      .max(604_800)
      .default(86_400)
      .meta({ description: 'How long the old secret signs too.' }),
  })
  .prefault({});
export const replayBody = z.strictObject({ since: timestamp });
export const deliveryQuery = pageQuery.extend({ state: z.enum(DELIVERY_STATES).optional() });

const endpointFields = {
  id,
  url: z.string(),
  description: z.string().nullable(),
  event_types: z.array(z.string()),
  enabled: z.boolean(),
  disabled_reason: z.enum(DISABLED_REASONS).nullable(),
  maker_id: id.nullable().meta({ description: 'The administrator who chose the address.' }),
  suspended: z
    .boolean()
    .meta({ description: 'Its maker is gone or no administrator. Enable it to take it over.' }),
  previous_secret_expires_at: timestamp.nullable(),
  last_success_at: timestamp.nullable(),
  created_at: timestamp,
};
export const endpointSchema = z.object(endpointFields).meta({ id: 'WebhookEndpoint' });
export const endpointList = listOf('WebhookEndpoint', endpointSchema);
export const withSecretSchema = z
  .object({
    ...endpointFields,
    secret: z.string().meta({ description: 'Verifies the signatures. It is shown only here.' }),
  })
  .meta({ id: 'WebhookEndpointWithSecret' });

export function presentEndpoint(endpoint: Endpoint): z.input<typeof endpointSchema> {
  return {
    id: endpoint.id,
    url: endpoint.url,
    description: endpoint.description ?? null,
    event_types: endpoint.eventTypes,
    enabled: !endpoint.disabledReason,
    disabled_reason: DISABLED_REASONS.find((reason) => reason === endpoint.disabledReason) ?? null,
    maker_id: endpoint.makerId ?? null,
    suspended: endpoint.disabledReason === 'suspended',
    previous_secret_expires_at: endpoint.previousSecretExpiresAt?.toISOString() ?? null,
    last_success_at: endpoint.lastSuccessAt?.toISOString() ?? null,
    created_at: endpoint.createdAt.toISOString(),
  };
}

export function presentWithSecret({ endpoint, secret }: WithSecret) {
  return { ...presentEndpoint(endpoint), secret };
}

export const deliverySchema = z
  .object({
    id,
    endpoint_id: id,
    event_id: id,
    event_type: z.string(),
    state: z.enum(DELIVERY_STATES),
    attempts: z.array(
      z.object({
        at: timestamp,
        status: z.int().nullable().meta({ description: 'Null when no answer came.' }),
        error: z.string().nullable(),
        duration_ms: z.int(),
      }),
    ),
    next_attempt_at: timestamp.nullable(),
    created_at: timestamp,
  })
  .meta({ id: 'WebhookDelivery' });
export const deliveryList = listOf('WebhookDelivery', deliverySchema);

export function presentDelivery(delivery: Delivery): z.input<typeof deliverySchema> {
  return {
    id: delivery.id,
    endpoint_id: delivery.endpointId,
    event_id: delivery.eventId,
    event_type: delivery.eventType,
    state: delivery.state,
    attempts: delivery.attempts,
    next_attempt_at: delivery.nextAttemptAt?.toISOString() ?? null,
    created_at: delivery.createdAt.toISOString(),
  };
}

export const replaySchema = z
  .object({
    queued: z.int().meta({ description: `At ${REPLAYED_AT_ONCE}, call again for the rest.` }),
  })
  .meta({ id: 'WebhookReplay' });
