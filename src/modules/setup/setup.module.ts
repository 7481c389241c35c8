import { defineFeature, FeatureModule } from '../../platform/index.js';
import { PointsModule } from '../points/index.js';
import { VoltageModule } from '../voltage/index.js';
import { HelpCommand } from './help.command.js';
import { PreviewCommand } from './preview.command.js';
import { Previews } from './previews.js';
import { SettingsCommand } from './settings.command.js';
import { SetupCommand } from './setup.command.js';
import { InviteController, PreviewsController } from './setup.controllers.js';
import { Welcome } from './welcome.js';

const setupFeature = defineFeature({
  id: 'setup',
  title: 'Set-up and help',
  description: 'Inviting the bot, setting it up and finding commands.',
  tier: 'none',
});

@FeatureModule(setupFeature, {
  imports: [PointsModule, VoltageModule],
  controllers: [InviteController, PreviewsController],
  providers: [HelpCommand, PreviewCommand, Previews, SettingsCommand, SetupCommand, Welcome],
})
export class SetupModule {}
