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
  type Use,
} from '../interactions/component.js';
import { admitMember, type Declared, type MemberContext } from '../interactions/member-context.js';
import { type Reply, update } from '../interactions/reply.js';
import { button, row } from '../views/controls.js';
import { type Card, card, type Message, type Row } from '../views/message.js';
import { CANCELLED } from './confirmations.service.js';
import { DraftsService } from './drafts.service.js';

/** What has been answered so far, as JSON. */
export type Answers = Readonly<Record<string, unknown>>;

/** Gives the custom id for one of a step's own controls or modals. */
export type ControlIds = (control: string) => string;

export interface WizardInput extends Pick<Use, 'values' | 'fields'> {
  readonly control: string;
  readonly idOf: ControlIds;
}

export interface WizardStep {
  readonly title: string;
  /** At most four rows: the fifth is Back, Next and Cancel. */
  view(answers: Answers, idOf: ControlIds): { card: Card; rows?: readonly Row[] };
  /** Returns the answers that change, or a modal to open. It throws a refusal on bad input. */
  take?(answers: Answers, input: WizardInput): { answers: Answers } | { reply: Reply };
}

export interface WizardFlow {
  readonly steps: readonly WizardStep[];
  /** Runs once, in a transaction. If it refuses, the wizard stays open. */
  finish(tx: MemberContext, answers: Answers): Promise<Message>;
}

export interface WizardSpec extends Declared {
  readonly name: string;
  readonly title: string;
}

export function defineWizard(spec: WizardSpec): WizardSpec {
  return spec;
}

type Flow = (ctx: MemberContext) => WizardFlow | Promise<WizardFlow>;

const flows = new Marks<{ spec: WizardSpec; flow: Flow }>();

export function Wizard(spec: WizardSpec): DecoratorFor<Flow> {
  return decorator((prototype, flow) => flows.add(prototype, { spec, flow }));
}

const progress = z.object({ name: z.string(), answers: z.record(z.string(), z.unknown()) });

// The step is in the custom id, so a double press on Next moves one step, not two.
const act = defineComponent({
  name: 'wizard',
  access: 'member',
  args: { draftId: arg.id, step: arg.integer, control: arg.text },
});

/** Walks one person through steps, and applies nothing until they confirm the last. */
@Injectable()
export class WizardsService implements OnModuleInit {
  private flows = new Map<string, Marked<{ spec: WizardSpec; flow: Flow }>>();

  constructor(
    private readonly catalog: CatalogService,
    private readonly drafts: DraftsService,
  ) {}

  onModuleInit(): void {
    this.flows = indexByName('wizard', this.catalog.find(flows), ({ entry }) => entry.spec.name);
  }

  async begin(ctx: MemberContext, { name }: WizardSpec, answers: Answers = {}): Promise<Message> {
    const wizard = await this.load(ctx, name);
    return show(wizard, await this.drafts.create(ctx, { name, answers }), 0, answers);
  }

  @Component(act)
  act(
    ctx: MemberContext,
    { draftId, step, control }: ArgsOf<typeof act>,
    use: Use,
  ): Promise<Reply> {
    return inTransaction(ctx, async (tx) => {
      const { name, answers } = await this.drafts.read(tx, draftId, progress);
      const wizard = await this.load(tx, name);
      if (control === '<' || control === '>')
        return update(show(wizard, draftId, step + (control === '>' ? 1 : -1), answers));
      if (control === 'x' || control === '!') {
        await this.drafts.discard(tx, draftId);
        return update(control === 'x' ? CANCELLED : await wizard.finish(tx, answers));
      }

      const taken = wizard.steps[step]?.take?.(answers, {
        ...use,
        control: control.slice(1),
        idOf: controlIds(draftId, step),
      });
      if (taken && 'reply' in taken) return taken.reply;
      const merged = { ...answers, ...taken?.answers };
      await this.drafts.write(tx, draftId, { name, answers: merged });
      return update(show(wizard, draftId, step, merged));
    });
  }

  private async load(ctx: MemberContext, name: string): Promise<WizardFlow & { title: string }> {
    const found = this.flows.get(name);
    if (!found) throw expired('This is out of date. Run the command again.');
    admitMember(ctx, found.feature, found.entry.spec);
    return { ...(await found.entry.flow.call(found.instance, ctx)), title: found.entry.spec.title };
  }
}

/** A dot keeps a step's own controls apart from the wizard's. */
function controlIds(draftId: string, step: number): ControlIds {
  return (control) => act.id({ draftId, step, control: `.${control}` });
}

function show(
  { title, steps }: WizardFlow & { title: string },
  draftId: string,
  step: number,
  answers: Answers,
): Message {
  const current = steps[step];
  if (!current) throw expired('This is out of date. Run the command again.');
  const view = current.view(answers, controlIds(draftId, step));
  const idOf = (control: string): string => act.id({ draftId, step, control });

  const onward =
    step === steps.length - 1
      ? button(idOf('!'), 'Confirm', { style: 'success' })
      : button(idOf('>'), 'Next', { style: 'primary' });
  return card(
    {
      ...view.card,
      author: { name: `${title} · step ${step + 1} of ${steps.length}` },
      title: current.title,
    },
    ...(view.rows ?? []),
    row(
      button(idOf('<'), 'Back', { disabled: step === 0 }),
      onward,
      button(idOf('x'), 'Cancel', { style: 'danger' }),
    ),
  );
}
