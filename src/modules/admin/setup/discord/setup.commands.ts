import { Injectable } from '@nestjs/common';
import {
  type Answers,
  Command,
  defineCommand,
  defineWizard,
  type MemberContext,
  type Message,
  type Reply,
  SettingsService,
  success,
  Wizard,
  type WizardFlow,
  WizardsService,
} from '../../../../platform/index.js';
import { answered, setupSteps } from './setup-steps.js';

const setup = defineCommand({
  name: 'setup',
  description: 'Set the bot up, step by step',
  access: 'admin',
});
const setupWizard = defineWizard({ name: 'setup', title: 'Set-up', access: 'admin' });

@Injectable()
export class SetupCommands {
  constructor(
    private readonly wizards: WizardsService,
    private readonly settings: SettingsService,
  ) {}

  @Command(setup)
  begin(ctx: MemberContext): Promise<Reply> {
    return this.wizards.begin(ctx, setupWizard);
  }

  @Wizard(setupWizard)
  flow({ standing }: MemberContext): WizardFlow {
    return { steps: setupSteps(standing), finish: (tx, answers) => this.apply(tx, answers) };
  }

  private async apply(tx: MemberContext, answers: Answers): Promise<Message> {
    for (const [feature, given] of Map.groupBy(answered(answers), ({ field }) => field.feature)) {
      await this.settings.update(
        tx,
        feature,
        Object.fromEntries(given.map(({ field, value }) => [field.key, value])),
      );
    }
    return success(
      'All set',
      'Members are earning voltage. `/diagnose` checks that the bot can do all this, and `/settings` changes it later.',
    );
  }
}
