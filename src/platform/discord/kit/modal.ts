import { ComponentType, TextInputStyle } from 'discord-api-types/v10';
import type { z } from 'zod';
import { decorator, type DecoratorFor } from '../../features/catalog.service.js';
import { refuseIssues } from '../../values/parse.js';
import { truncate } from '../../values/text.js';
import {
  type Args,
  type ArgShape,
  componentHandlers,
  ComponentRoute,
  type ComponentSpec,
  unpackArgs,
  type Use,
} from '../interactions/component.js';
import type { Lock } from '../interactions/custom-id.js';
import type { MemberContext } from '../interactions/member-context.js';
import type { Reply } from '../interactions/reply.js';

export interface TextField {
  readonly label: string;
  readonly description?: string;
  readonly max: number;
  readonly multiline?: boolean;
  readonly optional?: boolean;
  readonly value?: string;
}

/** A modal of up to five text fields, by their names. */
export function modal(
  customId: string,
  title: string,
  fields: Readonly<Record<string, TextField>>,
): Reply {
  const components = Object.entries(fields).map(([name, field]) => ({
    type: ComponentType.Label as const,
    label: truncate(field.label, 45),
    description: field.description && truncate(field.description, 100),
    component: {
      type: ComponentType.TextInput as const,
      custom_id: name,
      style: field.multiline ? TextInputStyle.Paragraph : TextInputStyle.Short,
      max_length: field.max,
      required: !field.optional,
      value: field.value ? truncate(field.value, field.max) : undefined,
    },
  }));
  return { modal: { custom_id: customId, title: truncate(title, 45), components } };
}

type Fields = Readonly<Record<string, TextField & { readonly schema: z.ZodType }>>;
type Typed<F extends Fields> = { [Name in keyof F]: z.output<F[Name]['schema']> };

interface FormSpec<Shape extends ArgShape, F extends Fields> extends ComponentSpec<Shape> {
  readonly title: string;
  /** Each schema gets what was typed, or `undefined` for a field that was left empty. */
  readonly fields: F;
}

/** A modal with fixed fields. For fields known only at run time, use `modal` with a component. */
export class Form<Shape extends ArgShape, F extends Fields> {
  constructor(readonly spec: FormSpec<Shape, F>) {}

  open(args: Args<Shape>, lock: Lock = {}, values: Partial<Record<keyof F, string>> = {}): Reply {
    const fields = Object.entries(this.spec.fields).map(([name, field]): [string, TextField] => [
      name,
      { ...field, value: values[name] },
    ]);
    return modal(
      new ComponentRoute(this.spec).id(args, lock),
      this.spec.title,
      Object.fromEntries(fields),
    );
  }

  /** Refuses by naming every field at fault, under the label that the person saw. */
  read(typed: Use['fields']): Typed<F> {
    const results = Object.entries(this.spec.fields).map(([name, { label, schema }]) => {
      const value = typed[name]?.trim();
      return { name, label, result: schema.safeParse(value === '' ? undefined : value) };
    });
    const issues = results.flatMap(
      ({ label, result }) =>
        result.error?.issues.map(({ message }) => ({ message, path: [label] })) ?? [],
    );
    if (issues.length > 0) throw refuseIssues(issues);
    return Object.fromEntries(results.map(({ name, result }) => [name, result.data])) as Typed<F>;
  }
}

export function defineForm<Shape extends ArgShape, F extends Fields>(
  spec: FormSpec<Shape, F>,
): Form<Shape, F> {
  return new Form(spec);
}

export type FieldsOf<Route extends { spec: { fields: Fields } }> = Typed<Route['spec']['fields']>;

export function Submitted<Shape extends ArgShape, F extends Fields>(
  form: Form<Shape, F>,
): DecoratorFor<
  (ctx: MemberContext, args: Args<Shape>, fields: Typed<F>) => Reply | Promise<Reply>
> {
  return decorator((prototype, method) =>
    componentHandlers.add(prototype, {
      spec: form.spec,
      run: (instance, ctx, use) =>
        method.call(instance, ctx, unpackArgs(form.spec.args, use.args), form.read(use.fields)),
    }),
  );
}
