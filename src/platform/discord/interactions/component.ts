import { z } from 'zod';
import { defineRefusal } from '../../errors.js';
import { decorator, type DecoratorFor, Marks } from '../../features/catalog.service.js';
import { id } from '../../values/ids.js';
import { encodeCustomId, type Lock } from './custom-id.js';
import type { Declared, MemberContext } from './member-context.js';
import type { Reply } from './reply.js';

export const expired = defineRefusal('expired', 'conflict', 'This has expired');

type Scalar = string | number;
export type ArgShape = Readonly<Record<string, z.ZodType<Scalar>>>;
export type Args<Shape extends ArgShape> = { [Name in keyof Shape]: z.output<Shape[Name]> };

/** The kinds of argument that a custom id can carry. */
export const arg = {
  id,
  integer: z.coerce.number().int(),
  text: z.string(),
  oneOf: <const Value extends string>(...values: Value[]) => z.enum(values),
};

export function packArgs<Shape extends ArgShape>(shape: Shape, args: Args<Shape>): string[] {
  return Object.keys(shape).map((name) => String(args[name]));
}

export function unpackArgs<Shape extends ArgShape>(
  shape: Shape,
  packed: readonly string[],
): Args<Shape> {
  const values = Object.entries(shape).map(([name, schema], index) => {
    const result = schema.safeParse(packed[index]);
    if (!result.success) throw expired('This message is out of date. Run the command again.');
    return [name, result.data];
  });
  return Object.fromEntries(values) as Args<Shape>;
}

export interface ComponentSpec<Shape extends ArgShape = ArgShape> extends Declared {
  /** Such as `raffle.enter`. It is stored in messages: keep it, and the order of its arguments. */
  readonly name: string;
  readonly args: Shape;
}

/** The route of a button or select menu. Its state is in its custom id, so any process answers. */
export class ComponentRoute<Shape extends ArgShape> {
  constructor(readonly spec: ComponentSpec<Shape>) {}

  id(args: Args<Shape>, lock: Lock = {}): string {
    return encodeCustomId({ route: this.spec.name, args: packArgs(this.spec.args, args), ...lock });
  }
}

export function defineComponent<Shape extends ArgShape>(
  spec: ComponentSpec<Shape>,
): ComponentRoute<Shape> {
  return new ComponentRoute(spec);
}

export type ArgsOf<Route extends { spec: ComponentSpec }> = Args<Route['spec']['args']>;

/** What the person did with a component or modal. */
export interface Use {
  readonly args: readonly string[];
  readonly lock: Lock;
  /** What was picked in a select menu. */
  readonly values: readonly string[];
  /** What was typed into a modal. */
  readonly fields: Readonly<Record<string, string>>;
}

export interface ComponentHandler {
  readonly spec: ComponentSpec;
  readonly run: (instance: object, ctx: MemberContext, use: Use) => Reply | Promise<Reply>;
}

export const componentHandlers = new Marks<ComponentHandler>();

export function Component<Shape extends ArgShape>({
  spec,
}: ComponentRoute<Shape>): DecoratorFor<
  (ctx: MemberContext, args: Args<Shape>, use: Use) => Reply | Promise<Reply>
> {
  return decorator((prototype, method) =>
    componentHandlers.add(prototype, {
      spec,
      run: (instance, ctx, use) => method.call(instance, ctx, unpackArgs(spec.args, use.args), use),
    }),
  );
}
