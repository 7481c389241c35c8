import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { z } from 'zod';

const operation = z.object({
  parameters: z.array(z.object({ name: z.string(), in: z.string() })).default([]),
  requestBody: z.object({ content: z.record(z.string(), z.unknown()) }).optional(),
});
const specSchema = z.looseObject({
  paths: z.record(z.string(), z.record(z.string(), z.unknown())),
});

/** Discord's manual describes List SKUs, but its OpenAPI document leaves it out. */
const LEFT_OUT = /^GET \/applications\/\d+\/skus$/;

/** Holds requests against Discord's own OpenAPI document. */
export class SpecCheck {
  private static readonly loaded = new Map<string, SpecCheck>();
  private readonly spec: z.infer<typeof specSchema>;
  private readonly bodies = new Ajv2020({
    strict: false,
    validateFormats: false,
    inlineRefs: false,
  });
  private readonly queries = new Ajv2020({
    strict: false,
    validateFormats: false,
    coerceTypes: true,
  });

  private constructor(file: string) {
    this.spec = specSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
    for (const ajv of [this.bodies, this.queries]) ajv.addSchema(this.spec, 'discord');
  }

  static of(file: string): SpecCheck {
    const check = this.loaded.get(file) ?? new SpecCheck(file);
    this.loaded.set(file, check);
    return check;
  }

  /** What the document finds wrong with a request, if anything. */
  faultOf(method: string, path: string, query: URLSearchParams, body: unknown): string | undefined {
    const verb = method.toLowerCase();
    const template = this.templateOf(verb, path);
    if (!template)
      return LEFT_OUT.test(`${method} ${path}`) ? undefined : 'there is no such operation';
    const { parameters, requestBody } = operation.parse(this.spec.paths[template]?.[verb]);
    const pointer = `discord#/paths/${encodeURIComponent(template.replaceAll('/', '~1'))}/${verb}`;

    for (const [name, value] of query) {
      const index = parameters.findIndex(
        (parameter) => parameter.name === name && parameter.in === 'query',
      );
      if (index < 0) return `it takes no parameter ${name}`;
      if (!this.queries.validate(`${pointer}/parameters/${index}/schema`, value))
        return `${name}: ${this.queries.errorsText()}`;
    }
    if (!requestBody) return body === undefined ? undefined : 'it takes no body';
    const isValid = this.bodies.validate(
      `${pointer}/requestBody/content/application~1json/schema`,
      body ?? {},
    );
    return isValid ? undefined : this.bodies.errorsText().slice(0, 1000);
  }

  /** The template with the fewest placeholders wins: `/messages/@original` over `/messages/{id}`. */
  private templateOf(verb: string, path: string): string | undefined {
    return Object.entries(this.spec.paths)
      .filter(
        ([template, item]) =>
          verb in item && new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}$`).test(path),
      )
      .map(([template]) => template)
      .sort((a, b) => a.split('{').length - b.split('{').length)[0];
  }
}
