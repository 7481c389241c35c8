import { z } from 'zod';
import { envelopeFields } from '../events/envelope.js';
import type { Declaration } from '../features/feature.js';
import { schemaRef, toOpenApiSchema } from './openapi-schemas.js';

const SIGNATURE_HEADERS = Object.entries({
  'webhook-id': "The event's id. A retry and a replay repeat it.",
  'webhook-timestamp': 'When this attempt was sent, in Unix seconds.',
  'webhook-signature': 'Standard Webhooks signatures, `v1,BASE64`, separated by spaces.',
}).map(([name, description]) => ({
  name,
  in: 'header',
  required: true,
  description,
  schema: { type: 'string' },
}));

const ANSWERS = {
  '2XX': { description: 'Received. Any other answer is tried again for three days.' },
  410: { description: 'Disables the endpoint.' },
};

/** `points.moved` is `PointsMoved`. */
function nameOf(type: string): string {
  return type.replace(/(?:^|[._])(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** The catalogue of events: a webhook and a schema for each, and `Event` as their union. */
export function describeEvents(declarations: readonly Declaration[], isExact: boolean) {
  const schemas: Record<string, unknown> = {};
  const webhooks: Record<string, unknown> = {};
  const mapping: Record<string, string> = {};

  for (const { feature, events } of declarations) {
    for (const { type, summary, description, data } of events) {
      const name = `${nameOf(type)}Event`;
      const envelope = z.object({ ...envelopeFields, type: z.literal(type), data });
      const { schema, components } = toOpenApiSchema(envelope, 'output', isExact) ?? {};
      Object.assign(schemas, components, { [name]: schema });
      mapping[type] = schemaRef(name).$ref;
      webhooks[type] = {
        post: {
          operationId: `on${nameOf(type)}`,
          summary,
          description,
          tags: [feature.title],
          security: [],
          parameters: SIGNATURE_HEADERS,
          requestBody: {
            required: true,
            content: { 'application/json': { schema: schemaRef(name) } },
          },
          responses: ANSWERS,
        },
      };
    }
  }
  schemas.Event = {
    description: 'New types are added over time. Ignore those that you do not know.',
    oneOf: Object.values(mapping).map(($ref) => ({ $ref })),
    discriminator: { propertyName: 'type', mapping },
  };
  const linked: unknown = JSON.parse(
    JSON.stringify(schemas).replaceAll('"#/$defs/', '"#/components/schemas/'),
  );
  return { schemas: linked, webhooks };
}
