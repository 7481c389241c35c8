import { Injectable, type OnModuleInit } from '@nestjs/common';
import { z } from 'zod';
import {
  CatalogService,
  decorator,
  type DecoratorFor,
  indexByName,
  type Marked,
  Marks,
} from '../../features/catalog.service.js';
import { inTransaction } from '../../tenancy/context.js';
import {
  arg,
  type ArgsOf,
  Component,
  defineComponent,
  expired,
} from '../interactions/component.js';
import { admitMember, type Declared, type MemberContext } from '../interactions/member-context.js';
import { type Reply, update } from '../interactions/reply.js';
import { button, row } from '../views/controls.js';
import { type Card, card, type Message } from '../views/message.js';
import { DraftsService } from './drafts.service.js';
import { type GuildLimit } from '../../tenancy/guild-limits.js';

export interface Confirmation<Payload> extends Declared {
  readonly name: string;
  /** The confirming button's label, which names what will happen. */
  readonly label: string;
  readonly payload: z.ZodType<Payload>;
  /** For an action that is costly. */
  readonly limit?: GuildLimit;
}

export function defineConfirmation<Payload>(spec: Confirmation<Payload>): Confirmation<Payload> {
  return spec;
}

interface Action {
  readonly spec: Confirmation<unknown>;
  readonly run: (instance: object, tx: MemberContext, payload: unknown) => Promise<Message>;
}

const actions = new Marks<Action>();

/** Does what was confirmed: once, in a transaction. Its message replaces the question. */
export function Confirmed<Payload>(
  spec: Confirmation<Payload>,
): DecoratorFor<(tx: MemberContext, payload: Payload) => Promise<Message>> {
  return decorator((prototype, method) =>
    actions.add(prototype, {
      spec,
      run: (instance, tx, payload) => method.call(instance, tx, spec.payload.parse(payload)),
    }),
  );
}

const question = z.object({ name: z.string(), payload: z.unknown() });
const answer = defineComponent({
  name: 'confirm',
  access: 'member',
  args: { draftId: arg.id, choice: arg.oneOf('yes', 'no') },
});

export const CANCELLED = card({ title: 'Cancelled', description: 'Nothing was changed.' });

@Injectable()
export class ConfirmationsService implements OnModuleInit {
  private actions = new Map<string, Marked<Action>>();

  constructor(
    private readonly catalog: CatalogService,
    private readonly drafts: DraftsService,
  ) {}

  onModuleInit(): void {
    this.actions = indexByName(
      'confirmation',
      this.catalog.find(actions),
      ({ entry }) => entry.spec.name,
    );
  }

  async ask<Payload>(
    ctx: MemberContext,
    { name, label }: Confirmation<Payload>,
    payload: Payload,
    prompt: Card,
  ): Promise<Message> {
    const draftId = await this.drafts.create(ctx, { name, payload });
    const idOf = (choice: 'yes' | 'no'): string =>
      answer.id({ draftId, choice }, { ownerId: ctx.userId });
    return card(
      { tone: 'warning', ...prompt },
      row(button(idOf('yes'), label, { style: 'danger' }), button(idOf('no'), 'Cancel')),
    );
  }

  @Component(answer)
  async answer(ctx: MemberContext, args: ArgsOf<typeof answer>): Promise<Reply> {
    const { name } = await this.drafts.read(ctx, args.draftId, question);
    const limit = args.choice === 'yes' ? this.actions.get(name)?.entry.spec.limit : undefined;
    return limit?.run(ctx.guildId, () => this.carryOut(ctx, args)) ?? this.carryOut(ctx, args);
  }

  private carryOut(ctx: MemberContext, { draftId, choice }: ArgsOf<typeof answer>): Promise<Reply> {
    return inTransaction(ctx, async (tx) => {
      const { name, payload } = await this.drafts.read(tx, draftId, question);
      await this.drafts.discard(tx, draftId);
      if (choice === 'no') return update(CANCELLED);

      const action = this.actions.get(name);
      if (!action) throw expired('This question is out of date. Run the command again.');
      admitMember(tx, action.feature, action.entry.spec);
      return update(await action.entry.run(action.instance, tx, payload));
    });
  }
}
