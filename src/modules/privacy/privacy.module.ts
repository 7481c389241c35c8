import { defineFeature, FeatureModule, memberData, ONE_PER_MEMBER } from '../../platform/index.js';
import { BansModule } from '../bans/index.js';
import { PrivacyCommands } from './discord/privacy.commands.js';
import { Erasures } from './erasures.js';
import { Exports } from './exports.js';
import { OptOut } from './opt-out.entity.js';
import { PrivacyController } from './privacy.controller.js';
import { memberErased } from './privacy.events.js';
import { Tracking } from './tracking.js';
import { PoliciesController } from './policies.controller.js';

const privacyFeature = defineFeature({
  id: 'privacy',
  title: 'Privacy',
  description: "Exporting and erasing a member's or the server's data, and opting out of tracking.",
  tier: 'none',
});

@FeatureModule(privacyFeature, {
  imports: [BansModule],
  entities: [OptOut],
  data: [
    memberData(OptOut, {
      keep: { because: 'The choice not to be tracked is remembered.' },
      neededWhileInstalled: true,
      retention: ONE_PER_MEMBER,
    }),
  ],
  events: [memberErased],
  controllers: [PoliciesController, PrivacyController],
  providers: [Erasures, Exports, PrivacyCommands, Tracking],
})
export class PrivacyModule {}
