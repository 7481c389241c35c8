import { FeatureModule, guildData, ONE_PER_GUILD } from '../../../platform/index.js';
import { BotProfile } from './bot-profile.entity.js';
import { BrandingCommands } from './branding.commands.js';
import { BrandingController } from './branding.controller.js';
import { brandingFeature } from './branding.feature.js';
import { WhiteLabel } from './white-label.js';

@FeatureModule(brandingFeature, {
  entities: [BotProfile],
  // Without the row, a profile that Discord still shows could never be taken off.
  data: [guildData(BotProfile, { neededWhileInstalled: true, retention: ONE_PER_GUILD })],
  controllers: [BrandingController],
  providers: [BrandingCommands, WhiteLabel],
})
export class BrandingModule {}
