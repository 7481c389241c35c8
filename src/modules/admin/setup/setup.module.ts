import { defineFeature, FeatureModule } from '../../../platform/index.js';
import { PointsModule } from '../../economy/points/index.js';
import { VoltageModule } from '../../engagement/voltage/index.js';
import { HelpCommands } from './discord/help.commands.js';
import { PreviewCommands } from './discord/preview.commands.js';
import { PreviewsService } from './previews.service.js';
import { SettingsCommands } from './discord/settings.commands.js';
import { SetupCommands } from './discord/setup.commands.js';
import { InviteController } from './http/invite.controller.js';
import { WelcomeService } from './welcome.service.js';
import { PreviewsController } from './http/previews.controller.js';

const setupFeature = defineFeature({
  id: 'setup',
  title: 'Set-up and help',
  description: 'Inviting the bot, setting it up and finding commands.',
  tier: 'none',
});

@FeatureModule(setupFeature, {
  imports: [PointsModule, VoltageModule],
  controllers: [InviteController, PreviewsController],
  providers: [
    HelpCommands,
    PreviewCommands,
    PreviewsService,
    SettingsCommands,
    SetupCommands,
    WelcomeService,
  ],
})
export class SetupModule {}
