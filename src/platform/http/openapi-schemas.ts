import { z } from 'zod';

/** Wrapping the schema makes zod write a named one as a reference, like those inside it. */
export function toOpenApiSchema(schema: unknown, io: 'input' | 'output') {
  if (!(schema instanceof z.ZodType)) return undefined;
  const { properties, $defs } = z.toJSONSchema(z.object({ root: schema }), { io });
  return { schema: properties?.root, components: $defs };
}

export function schemaRef(name: string): { $ref: string } {
  return { $ref: `#/components/schemas/${name}` };
}
