import { Injectable } from '@nestjs/common';
import {
  Command,
  defineCommand,
  defineWizard,
  escapeText,
  type MemberContext,
  option,
  type OptionsOf,
  parseInput,
  type Reply,
  success,
  type Suggestion,
  Suggests,
  Wizard,
  type WizardFlow,
  WizardsService,
} from '../../../../platform/index.js';
import { TicketCategoriesService } from '../ticket-categories.service.js';
import { categoryBody, categoryFields, termsOf } from '../http/tickets.schemas.js';
import { askStep, type Question, reviewStep } from './wizard-steps.js';

const options = { name: option.text('The category', 50) };

const add = defineCommand({
  name: 'addcategory',
  description: 'Add a kind of ticket, in four steps',
  access: 'admin',
});
const edit = defineCommand({
  name: 'editcategory',
  description: 'Change a ticket category',
  access: 'admin',
  options,
});
const archive = defineCommand({
  name: 'deletecategory',
  description: 'Stop taking tickets of a category. Its tickets stay',
  access: 'admin',
  options,
});
const categoryWizard = defineWizard({
  name: 'ticketcategory',
  title: 'Ticket category',
  access: 'admin',
});

const NAMING: Question[] = [
  { key: 'name', label: 'Name', kind: 'text', max: 50, schema: categoryFields.name },
  {
    key: 'description',
    label: 'Description',
    kind: 'text',
    max: 100,
    schema: categoryFields.description,
  },
  { key: 'emoji', label: 'Emoji', kind: 'text', max: 32, schema: categoryFields.emoji },
];
const STAFF: Question[] = [{ key: 'staff_role_ids', label: 'Staff roles', kind: 'roles' }];
const RULES: Question[] = [
  { key: 'requires_topic', label: 'Ask for a topic', kind: 'switch' },
  {
    key: 'max_open_per_member',
    label: 'Open tickets for a member',
    kind: 'number',
    max: 2,
    schema: categoryFields.max_open_per_member,
  },
  {
    key: 'welcome_message',
    label: 'Welcome message',
    kind: 'text',
    max: 1000,
    schema: categoryFields.welcome_message,
  },
];

@Injectable()
export class CategoryCommands {
  constructor(
    private readonly categories: TicketCategoriesService,
    private readonly wizards: WizardsService,
  ) {}

  @Command(add)
  add(ctx: MemberContext): Promise<Reply> {
    return this.wizards.begin(ctx, categoryWizard, { name: '', max_open_per_member: 1 });
  }

  @Command(edit)
  async edit(ctx: MemberContext, { name }: OptionsOf<typeof edit>): Promise<Reply> {
    const category = await this.categories.find(ctx, name);
    return this.wizards.begin(ctx, categoryWizard, {
      ...termsOf(category),
      categoryId: category.id,
    });
  }

  @Wizard(categoryWizard)
  flow(): WizardFlow {
    return {
      steps: [
        askStep('Name', 'This is what members see on the panel.', NAMING),
        askStep(
          'Staff',
          'These roles work this category, besides the staff of all tickets.',
          STAFF,
        ),
        askStep('Opening', 'The welcome message is the first thing in each ticket.', RULES),
        reviewStep('Nothing changes until you confirm.', [...NAMING, ...STAFF, ...RULES]),
      ],
      finish: async (tx, { categoryId, ...answers }) => {
        const terms = parseInput(categoryBody, answers);
        const { name } = await (typeof categoryId === 'string'
          ? this.categories.update(tx, categoryId, terms)
          : this.categories.create(tx, terms));
        return success(`${escapeText(name)} is saved`, 'The panel follows by itself.');
      },
    };
  }

  @Command(archive)
  async archive(ctx: MemberContext, { name }: OptionsOf<typeof archive>): Promise<Reply> {
    const category = await this.categories.archive(ctx, name);
    return success(`${escapeText(category.name)} is deleted`, 'Its tickets stay as they are.');
  }

  @Suggests(edit, 'name')
  @Suggests(archive, 'name')
  suggest(ctx: MemberContext, typed: string): Promise<Suggestion[]> {
    return this.categories.suggest(ctx, typed);
  }
}
