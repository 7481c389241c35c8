import { z } from 'zod';

/**
 * Wrapping the schema makes zod write a named one as a reference, like those inside it. A reply may
 * gain fields in any release, so only an exact document, which tests use, forbids unknown ones.
 */
export function toOpenApiSchema(schema: unknown, io: 'input' | 'output', isExact = false) {
  if (!(schema instanceof z.ZodType)) return undefined;
  const { properties, $defs } = z.toJSONSchema(z.object({ root: schema }), {
    io,
    override: ({ jsonSchema }) => {
      if (jsonSchema.format?.startsWith('date')) delete jsonSchema.pattern;
      if (io === 'output' && !isExact && jsonSchema.additionalProperties === false) {
        delete jsonSchema.additionalProperties;
      }
    },
  });
  return { schema: properties?.root, components: $defs };
}

export function schemaRef(name: string): { $ref: string } {
  return { $ref: `#/components/schemas/${name}` };
}
