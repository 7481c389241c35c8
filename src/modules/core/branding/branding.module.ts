import { FeatureModule, guildData, ONE_PER_GUILD } from '../../../platform/index.js';
import { BotProfile } from './bot-profile.entities.js';
import { BrandingCommands } from './branding.commands.js';
import { BrandingController } from './branding.controller.js';
import { brandingFeature } from './branding.feature.js';
import { WhiteLabelService } from './white-label.service.js';

@FeatureModule(brandingFeature, {
  entities: [BotProfile],
  // Without the row, a profile that Discord still shows could never be taken off.
  data: [guildData(BotProfile, { neededWhileInstalled: true, retention: ONE_PER_GUILD })],
  controllers: [BrandingController],
  providers: [BrandingCommands, WhiteLabelService],
})
export class BrandingModule {}
