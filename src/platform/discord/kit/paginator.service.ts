import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Clock, MINUTE } from '../../clock.js';
import type { Slice } from '../../database/slice.js';
import { invalidRequest } from '../../errors.js';
import {
  CatalogService,
  decorator,
  type DecoratorFor,
  indexByName,
  type Marked,
  Marks,
} from '../../features/catalog.service.js';
import {
  arg,
  type Args,
  type ArgShape,
  type ArgsOf,
  Component,
  type ComponentSpec,
  defineComponent,
  expired,
  packArgs,
  unpackArgs,
  type Use,
} from '../interactions/component.js';
import { encodeCustomId } from '../interactions/custom-id.js';
import { admitMember, type MemberContext } from '../interactions/member-context.js';
import { type Reply, update } from '../interactions/reply.js';
import { button, row } from '../views/controls.js';
import type { Message } from '../views/message.js';
import { modal } from './modal.js';

const LIFETIME_MS = 15 * MINUTE;

/** A list shown a page at a time. Its name and arguments share a custom id: keep them short. */
export interface Pager<Shape extends ArgShape = ArgShape> {
  readonly spec: ComponentSpec<Shape> & { readonly pageSize: number };
}

export function definePager<Shape extends ArgShape>(
  spec: ComponentSpec<Shape> & { pageSize?: number },
): Pager<Shape> {
  return { spec: { pageSize: 10, ...spec } };
}

export interface PageView {
  /** How many rows the whole list has. */
  readonly total: number;
  readonly message: Message;
}

export type PageSlice = Required<Pick<Slice, 'limit' | 'offset'>>;

interface PageSource extends Pager {
  readonly fetch: (
    instance: object,
    ctx: MemberContext,
    args: readonly string[],
    slice: PageSlice,
  ) => Promise<PageView>;
}

const pageSources = new Marks<PageSource>();

/** Fetches and renders one page. */
export function Pages<Shape extends ArgShape>({
  spec,
}: Pager<Shape>): DecoratorFor<
  (ctx: MemberContext, args: Args<Shape>, slice: PageSlice) => PageView | Promise<PageView>
> {
  return decorator((prototype, method) =>
    pageSources.add(prototype, {
      spec,
      fetch: async (instance, ctx, args, slice) =>
        method.call(instance, ctx, unpackArgs(spec.args, args), slice),
    }),
  );
}

// The pager's own arguments follow these. Its access is checked when a page is shown.
const turn = defineComponent({
  name: 'page',
  access: 'member',
  args: { pager: arg.text, move: arg.oneOf('f', 'p', 'j', 'n', 'l', 'typed'), page: arg.integer },
});
type Move = ArgsOf<typeof turn>['move'];

@Injectable()
export class PaginatorService implements OnModuleInit {
  private sources = new Map<string, Marked<PageSource>>();

  constructor(
    private readonly catalog: CatalogService,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    this.sources = indexByName(
      'pager',
      this.catalog.find(pageSources),
      ({ entry }) => entry.spec.name,
    );
  }

  open<Shape extends ArgShape>(
    ctx: MemberContext,
    { spec }: Pager<Shape>,
    args: Args<Shape>,
    page = 1,
  ): Promise<Message> {
    return this.show(ctx, spec.name, packArgs(spec.args, args), page);
  }

  @Component(turn)
  async turn(
    ctx: MemberContext,
    { pager, move, page }: ArgsOf<typeof turn>,
    use: Use,
  ): Promise<Reply> {
    const args = use.args.slice(Object.keys(turn.spec.args).length);
    if (move === 'j') {
      const fields = { page: { label: `Page (1 to ${page})`, max: 9 } };
      return modal(this.controlId(ctx, pager, args, 'typed', page), 'Jump to a page', fields);
    }
    if (move !== 'typed') return update(await this.show(ctx, pager, args, page));

    const typed = Number(use.fields.page);
    if (!Number.isInteger(typed) || typed < 1 || typed > page) {
      throw invalidRequest(`Page: must be a whole number from 1 to ${page}`);
    }
    return update(await this.show(ctx, pager, args, typed));
  }

  private async show(
    ctx: MemberContext,
    pager: string,
    args: readonly string[],
    page: number,
  ): Promise<Message> {
    const source = this.sources.get(pager);
    if (!source) throw expired('This list is out of date. Run the command again.');
    const { spec, fetch } = source.entry;
    admitMember(ctx, source.feature, spec);

    const { total, message } = await fetch(source.instance, ctx, args, {
      limit: spec.pageSize,
      offset: (page - 1) * spec.pageSize,
    });
    const last = Math.max(1, Math.ceil(total / spec.pageSize));
    if (page > last) return this.show(ctx, pager, args, last);
    if (last === 1) return message;

    const control = (label: string, move: Move, target: number) =>
      button(this.controlId(ctx, pager, args, move, target), label, {
        disabled: move !== 'j' && target === page,
      });
    const controls = row(
      control('First', 'f', 1),
      control('Previous', 'p', Math.max(1, page - 1)),
      control(`Page ${page} of ${last}`, 'j', last),
      control('Next', 'n', Math.min(last, page + 1)),
      control('Last', 'l', last),
    );
    return { ...message, components: [controls, ...(message.components ?? [])] };
  }

  private controlId(
    ctx: MemberContext,
    pager: string,
    args: readonly string[],
    move: Move,
    page: number,
  ): string {
    return encodeCustomId({
      route: turn.spec.name,
      args: [...packArgs(turn.spec.args, { pager, move, page }), ...args],
      ownerId: ctx.userId,
      expiresAt: this.clock.after(LIFETIME_MS),
    });
  }
}
